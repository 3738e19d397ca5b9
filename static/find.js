// A search form's results follow the typing. The server searches either way, so both ways find the same.

for (const form of document.querySelectorAll("form[data-find]")) {
  let timer;
  let asked = 0;
  const find = async () => {
    const mine = ++asked;
    const address = `?${new URLSearchParams(new FormData(form))}`;
    const reply = await fetch(address).catch(() => null);
    const found = new DOMParser().parseFromString((await reply?.text()) ?? "", "text/html").querySelector("#found");
    if (mine !== asked || !found) return;
    document.querySelector("#found").replaceWith(found);
    history.replaceState(null, "", address);
  };
  form.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(find, 200);
  });
}
