role-viewer = Viewer
    .help = sees every figure and downloads reports
role-engineer = Engineer
    .help = also enters data and submits a year
role-approver = Approver
    .help = also approves, returns and reopens a year
role-admin = Administrator
    .help = also manages the enterprise and its members

sign-in-title = Sign in
sign-in-lead = Inventory of emissions to air
sign-in-button = Sign in
sign-in-wrong = The login or the password is wrong.
sign-in-paused = Too many attempts with this login. Try again in { $minutes } minutes, or ask an administrator for a password reset link.
sign-in-forgotten = Forgotten your password? An administrator of your enterprise can give you a reset link.
sign-in-needs-setup = There are no users yet. Open the set-up link that the server printed when it started.
sign-in-signed-out = You have signed out.
sign-in-kept = Your session has ended. What you typed is kept on this page: sign in to send it.
sign-in-confirm-title = Send the form?
sign-in-confirm-text = The form was opened in an earlier session and has not been sent yet. Everything that you typed is kept, except passwords.
sign-in-confirm-target = It goes to
sign-in-confirm-button = Send
sign-in-confirm-discard = Discard

setup-title = The first administrator
setup-lead = This account will create enterprises and invite colleagues.
setup-done = Your account is ready.

account-login = Login
    .help = Letters and digits with no spaces, or an e-mail address.
account-name = Full name
    .help = As colleagues will see it.
account-password = Password
account-password-help = At least { $min } characters. A few unrelated words work well.
account-create = Create the account
account-login-form = Use 1 to { $max } letters, digits and the signs . _ - @ +
account-login-taken = This login is taken. Choose another.
account-name-length = Enter 1 to { $max } characters.
account-password-length = Use { $min } to { $max } characters.

members-last-admin = The enterprise would have no administrator left. Appoint another one first.
