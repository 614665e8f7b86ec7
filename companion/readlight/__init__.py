"""Readlight: web search reordered by what a person really reads.

The supported interface is the command line, the HTTP routes and `load_study`, as docs/reference.md gives them.
The modules are internal.
"""

import os
from typing import Any

# onnxruntime reads this once, on import, and reports usage to its maker unless it is set. Its API switch comes too
# late. Setting it here covers every process that runs any Readlight code.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"
# The matrices here are small: a thread per core costs memory and spinning, and gains nothing.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def load_study(bundle: "str | os.PathLike[str]") -> dict[str, Any]:
    """A study's bundle as pandas frames, named as the tables of the CSV export. "dictionary" describes each column."""
    from pathlib import Path

    from readlight.studies.loading import load_frames

    return load_frames(Path(bundle).expanduser())
