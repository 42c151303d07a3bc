"""Carries runs to Ray's workers and their results back, through four kinds of process.

    launch (pool) -> relay -> Ray task (supervisor) -> runner

The relay is the Ray driver. It is a process of its own, so that nothing which Ray does to its
driver (signal handlers, settings read at import, exiting when the head is lost) reaches the
caller or the unsaved results. The runner calls the solver. It is a process of its own, so that
the task outlives a run that hangs or crashes, and knows which run it was. For an outside
program, the runner starts a keeper, which starts the program.
"""
