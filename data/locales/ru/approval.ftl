approval-error-is_draft = Год сейчас в черновике: этот шаг невозможен.
approval-error-is_submitted = Год сейчас на утверждении: этот шаг невозможен.
approval-error-is_approved = Год уже утверждён: этот шаг невозможен.
approval-error-too_long = Не более { $max } знаков.
approval-error-no_reason = Укажите причину.
approval-error-errors = Сначала исправьте ошибки: { $count }.
approval-error-warnings = Есть предупреждения. Напишите, почему год можно утвердить.
revision-error-newer = Эта редакция сохранена более новой версией Kilnbook. Обновите программу.

## Checks

check-empty = Нет источников выбросов
check-empty-text = В этом году нет ни одного источника выбросов.
check-incomplete = Не рассчитываются
check-incomplete-text = Не хватает данных или они неверны.
check-unconfirmed = Величины не подтверждены
check-unconfirmed-text = Данные перенесены из другого года. Исправьте их или подтвердите.
check-no_process = Источники без процессов
check-no_process-text = Нет источников выделения, поэтому выбросы неизвестны и в итоги не входят.
check-no_fuel = Печи без топлива
check-no_fuel-text = Топливо не указано, поэтому нормы не определены.
check-flow = Расход газа не сходится с сечением и скоростью
check-flow-source = Расход { $flow } м³/с, а сечение × скорость дают { $expected } м³/с: расхождение более 5 %.
check-flow-duct = Замер { $test }: расход { $flow } м³/ч, а сечение × скорость дают { $expected } м³/ч: расхождение более 5 %.
check-idle_fuel = Топливо в месяцы без работы
check-idle_fuel-text = Топливо израсходовано, а времени работы нет: { $months }.
check-required = Нет обязательных веществ
check-finding = Замечания расчёта
check-change = Изменение более 20 %
check-change-up = На { $percent } % больше, чем в { $year } г.: { $was } → { $now } т/год.
check-change-down = На { $percent } % меньше, чем в { $year } г.: { $was } → { $now } т/год.
check-change-new = В { $year } г. выброса не было, теперь { $now } т/год.
check-change-gone = В { $year } г. было { $was } т/год, теперь выброса нет.
check-identical = Совпадает с прошлым годом
check-identical-text = Ровно столько же, сколько в { $year } г.: { $now } т/год.
check-uncompared = Не с чем сравнить
check-uncompared-text = Итоги { $year } г. неполные, поэтому изменения не проверены.
