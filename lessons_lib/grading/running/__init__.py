"""Run one submitted notebook.

`run` goes through it once and judges the results, and `marking` starts again after a fault,
or for `follow_through` marks. `process` starts, watches and stops the separate process in which
the student's code runs, and `worker` is the program in that process. The worker is sent inputs,
but not the wanted answers: only a run for follow-through gets the solution, as `substitutes`.
None of this is a security sandbox.
"""
