"""The child processes, and the one way in which they are started, heard, watched and ended.

A child runs one function, `work(send, *arguments)`, which reports by calling `send`. It needs nothing from this folder.
- Arguments and reports may be anything that pickles.
- A `ReadlightError` that it raises is raised again in the parent.
- If it is a coroutine, it is cancelled before its process ends, so that it can let go of a device.
- If it returns a function, the process stays, and that function gets whatever the parent sends.

A new sensor is such a function, an entry in `works.py`, and a `Supervisor`.
"""
