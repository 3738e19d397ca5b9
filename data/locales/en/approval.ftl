approval-error-is_draft = The year is a draft now, so this step cannot be taken.
approval-error-is_submitted = The year is submitted now, so this step cannot be taken.
approval-error-is_approved = The year is approved now, so this step cannot be taken.
approval-error-too_long = At most { $max } characters.
approval-error-no_reason = Write the reason.
approval-error-errors = Mend the errors first: { $count }.
approval-error-warnings = There are warnings. Write why the year can be approved all the same.
revision-error-newer = This revision was stored by a newer Kilnbook. Upgrade this one.

## Checks

check-empty = No emission sources
check-empty-text = The year has no emission source.
check-incomplete = Cannot be computed
check-incomplete-text = Inputs are missing or wrong.
check-unconfirmed = Unconfirmed quantities
check-unconfirmed-text = Its figures were carried over from another year. Correct or confirm them.
check-no_process = Sources with no process
check-no_process-text = It has no process, so its emissions are unknown and are not in the totals.
check-no_fuel = Kilns with no fuel
check-no_fuel-text = No fuel is recorded, so its limits are unknown.
check-flow = Flow is off section × velocity
check-flow-source = The flow is { $flow } m³/s, but section × velocity gives { $expected } m³/s: more than 5 % apart.
check-flow-duct = Test { $test }: the flow is { $flow } m³/h, but section × velocity gives { $expected } m³/h: more than 5 % apart.
check-idle_fuel = Fuel burnt with no hours
check-idle_fuel-text = Fuel was burnt with no operating hours in: { $months }.
check-required = Required pollutants missing
check-finding = Findings of the calculation
check-change = More than 20 % off last year
check-change-up = { $percent } % more than in { $year }: { $was } → { $now } t/year.
check-change-down = { $percent } % less than in { $year }: { $was } → { $now } t/year.
check-change-new = There was none in { $year }, and now there is { $now } t/year.
check-change-gone = There was { $was } t/year in { $year }, and now there is none.
check-identical = Identical to last year
check-identical-text = Exactly as in { $year }: { $now } t/year.
check-uncompared = Not compared with last year
check-uncompared-text = The totals of { $year } are incomplete, so changes from it are not checked.
