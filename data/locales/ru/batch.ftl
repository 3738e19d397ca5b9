batch-unreadable = Не удалось прочитать { $file }: { $reason }.
batch-too_large = Файл больше { $limit } МБ. Разделите его.
batch-not_json = Ошибка в JSON: { $reason }.
batch-kilns = Перечислите списком печи одной трубы: от 1 до { $limit }.
batch-error = Ошибка
batch-unknown = неизвестно
batch-emission = { $pollutant }: { $peak } г/с; { $gross } т/год
