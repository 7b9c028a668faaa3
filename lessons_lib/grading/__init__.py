"""Exercises: writing them, checking them in a notebook, and grading a class.

tasks, values, labels, forms   what a task and an answer are, as plain data
attempts, verdicts, diagnosis  call a student's function; judge what came back
dependence, personal           which answers rest on which; a student's own number
placeholders                   what to say of a `...` that was left in an answer
selfcheck, findings            `check("1.3")` in a notebook, and which run of a cell it judged
runs, watchdog, history        what a kernel has run; stop endless code; remember across restarts
authoring/                     from a solution notebook to its tasks and its exercise notebook
running/                       one submitted notebook, run in a process of its own
batch/                         a whole class: whose each file is, marks, reports, the gradebook
"""
