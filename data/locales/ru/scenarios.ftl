scenario-list = Что если
scenario-one = Сценарий
scenario-about = Сценарий меняет топливо, фильтр, выпуск или любые исходные данные в копии года и показывает результат рядом с фактом. Сам год не меняется.
scenario-lead = Сценарий на данных { $year } года. В отчёты он не попадает, и год от него не меняется.
scenario-form = Вы меняете сценарий «{ $name }». Данные года останутся прежними.
scenario-empty = Сценариев пока нет
scenario-new = Новый сценарий
scenario-rename = Переименовать
scenario-delete = Удалить сценарий?
scenario-delete-consequence = Сценарий будет удалён без возможности восстановления. Данные года не изменятся.
scenario-created = Сценарий создан. Выберите, что в нём изменить.
scenario-saved = Сценарий изменён.
scenario-undone = Изменение отменено.
scenario-changes = Изменения
scenario-no-changes = Пока ничем не отличается от факта.
scenario-fields = { $count } { $count ->
        [one] значение
        [few] значения
       *[many] значений
    }
scenario-undo = Отменить
scenario-skipped = Не применено:
scenario-verb-added = Добавлено
scenario-verb-changed = Изменено
scenario-verb-removed = Убрано
scenario-verb-assumed = Допущение
scenario-assumed = { $source }: { $key } { $change } %
scenario-add = Что ещё изменить
scenario-choose = Выбрать
scenario-fuel = Сжигаемое топливо
scenario-burn = Сжигать другое топливо
scenario-by-percent = Изменить на процент
scenario-site = Вся площадка: состав топлива, климат
scenario-new-fuel = Новый вид топлива
scenario-starter = Новое топливо: { $name }
scenario-quick-output = Выпуск
scenario-quick-output-about = Агрегат работает больше или меньше при той же производительности: часы, выпуск и топливо каждого месяца меняются вместе. Массы, введённые в исходных данных за год, меняют отдельно.
scenario-quick-concentration = Своя оценка концентрации
scenario-quick-concentration-about = Например, гарантия поставщика: подача аммиачной воды снизит оксиды азота на 40 %. Все замеры вещества на этом источнике изменятся на указанный процент.
scenario-input-key = Вещество
scenario-input-concentration_pct = Изменение концентрации
    .help = Снижение — со знаком минус: −40.
scenario-input-output_pct = Изменение выпуска
    .help = Снижение — со знаком минус: −10.
scenario-error-gone = Этой записи в году больше нет.
scenario-error-too_many = В сценарии не больше { $limit } изменений. Отмените ненужные или создайте новый.
scenario-error-no_months = У процесса нет времени работы по месяцам.
scenario-error-month_full = { $month }: в месяце не хватит часов. Возьмите процент поменьше или измените месяцы по отдельности.

## The comparison

scenario-verdicts = Нормы: факт и сценарий
scenario-same-verdicts = Нормы и концентрации на всех трубах остаются прежними.
scenario-real = Факт
scenario-what-if = Сценарий
scenario-other-table = Печь переходит на другие нормы. Сейчас: { $old }. В сценарии: { $new }.
scenario-cell-exceeds = По оценке выше нормы
scenario-cell-near = По оценке близко
scenario-cell-complies = По оценке в норме
scenario-cell-unknown = Нужен замер
scenario-caveat-fuel = Концентрации на другом топливе рассчитать нельзя, поэтому оставлены измеренные на нынешнем. Пересчитаны нормы и всё, что берётся по расчёту: SO₂, CO₂, расчётный объём газов.
scenario-caveat-waste = Принято, что отходы сжигают с начала года: от этой даты зависит норма оксидов азота.
scenario-caveat-solid = Принято, что твёрдое или жидкое топливо сжигают с начала года: от этой даты зависит норма оксидов азота.
scenario-caveat-dust = Оценка: пыль на выходе умножена на { $ratio } — отношение проскока новой очистки к нынешнему.
scenario-caveat-dust-fixed = Пыль здесь задана уже после очистки и за ней не следует. Измените исходные данные или введите свою оценку.
scenario-caveat-assumed = Ваше допущение: { $key } { $change } % к измеренному.
scenario-incomplete = Итоги неполные. Не рассчитан:
scenario-emissions = Выбросы: факт и сценарий
scenario-real-t = Факт, т/год
scenario-what-if-t = Сценарий, т/год
scenario-change = Разница, %
scenario-real-g = Факт, г/с
scenario-what-if-g = Сценарий, г/с
scenario-of-allowance = { $percent } % норматива
scenario-all = Все вещества
scenario-co2 = Отдельно: CO₂ печей, оценка
scenario-emissions-note = По площадке в целом. Вещества, выброс которых не меняется, не показаны.
scenario-cell-calculated = по расчёту { $value }
