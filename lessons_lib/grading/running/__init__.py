"""Run one submitted notebook.

`marking` decides what to run and judges the results. `process` starts, watches and stops the
separate process in which the student's code runs, and `worker` is the program in that process.
The worker is sent inputs but never the wanted answers. None of this is a security sandbox.
"""
