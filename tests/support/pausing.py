"""Runs a real command, and holds it at a chosen point, where a test can kill it or let it go on."""

import os
import pkgutil
import subprocess
import sys
from contextlib import contextmanager
from itertools import count


@contextmanager
def paused(home, function, *arguments, calls=1, env=None):
    """Holds the command just after it has called `function`, given as `module:name`, that many times."""
    with subprocess.Popen(
        [sys.executable, __file__, function, str(calls), *map(str, arguments)],
        env=os.environ | {"READLIGHT_HOME": str(home.folder), "PYTHONSAFEPATH": "1"} | (env or {}),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
    ) as process:
        try:
            assert process.stdout.readline() == "paused\n", process.stderr.read()
            yield process
        finally:
            # Not at the top: this file is also run as a program, with no tests on its path.
            from tests.support.processes import kill

            kill(process)


def kill_after(home, function, *arguments, **options):
    with paused(home, function, *arguments, **options):
        pass


def resume(process):
    """Returns its exit status and standard error."""
    _, errors = process.communicate("\n")
    return process.returncode, errors


def _run_until(function, calls):
    module, _, name = function.partition(":")
    within, _, name = name.rpartition(".")
    owner, counter = pkgutil.resolve_name(f"{module}:{within}"), count(1)
    original = getattr(owner, name)

    def pausing(*arguments, **options):
        result = original(*arguments, **options)
        if next(counter) == calls:
            print("paused", flush=True)
            sys.stdin.readline()
        return result

    setattr(owner, name, pausing)
    pkgutil.resolve_name("readlight.cli:main")()


if __name__ == "__main__":
    _run_until(sys.argv.pop(1), int(sys.argv.pop(1)))
