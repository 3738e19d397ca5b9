guide-title = Руководство
guide-contents = Содержание
