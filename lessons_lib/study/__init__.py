"""Lesson 10: a whole study, from a table to a report.

`plan` settles the rows and columns, and `analysis` the model. Each file in `steps` asks one
question of them, and answers with a `Finding`. `report` gathers the findings into a page.
"""
