"""Readlight: web search reordered by what a person really reads.

The supported interface is the command line and the HTTP routes in docs/reference.md. Python modules are internal.
"""

import os

# onnxruntime reads this once, on import, and reports usage to its maker unless it is set. Its API switch comes too
# late. Setting it here covers every process that runs any Readlight code.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"
# The matrices here are small: a thread per core costs memory and spinning, and gains nothing.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
