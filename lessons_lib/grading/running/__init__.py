"""Run one submitted notebook.

`run` goes through it once and judges the results, and `marking` starts again after a fault,
or to give `follow_through` marks.
`process` starts, watches and stops the separate process in which the student's code runs, and
`worker` is the program in that process. The worker is sent inputs, but not the wanted answers; only
a second run, for follow-through marks, gets the solution. None of this is a security sandbox.
"""
