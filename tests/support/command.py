import os
import subprocess
import sys

READLIGHT = [sys.executable, "-m", "readlight"]


def readlight(home, *arguments, check=True, command=READLIGHT, env=None):
    """Runs the command line as a user would."""
    done = subprocess.run(
        [*command, *map(str, arguments)],
        env=os.environ | {"READLIGHT_HOME": str(home.folder)} | (env or {}),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
    )
    assert "Traceback" not in done.stderr, done.stderr
    assert not check or done.returncode == 0, done.stderr
    return done
