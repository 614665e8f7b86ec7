import sys
import time

# Starting a process and opening a file take several times as long on Windows.
PATIENCE = 4 if sys.platform == "win32" else 1


def wait_for(condition, timeout_s=60, pause=time.sleep):
    """Returns the condition's first true value. The limit is generous: it is only reached by a failing test."""
    deadline = time.monotonic() + timeout_s * PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still {value!r} after {timeout_s} s"
        pause(0.05)
    return value
