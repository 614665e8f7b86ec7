#!/usr/bin/env python3
"""Installs all that the checks need, then runs them: linters, type checkers and tests.

    python3 tests/run.py                  everything
    python3 tests/run.py tests/reading    only tests; the arguments go to pytest

Tests on the evaluation data take its folder from READLIGHT_TEST_DATA, and are skipped without it.
"""

import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

from installing import TOOLS, install_node_tools, install_python_packages, install_system_packages, run

# More than there are cores, since browser tests spend much of their time waiting.
WORKERS = min((os.cpu_count() or 1) + 1, 6)

PYTHON_LINTERS = [["ruff", "check", "."], ["ruff", "format", "--check", "."], ["lint-imports"], ["mypy"]]
NODE_LINTERS = [["eslint", "--max-warnings=0", "."], ["prettier", "--check", "**/*.js"], ["tsc", "--project", "."]]
# Without the last option, files with few tests would start last, and those are the slowest.
ALL_TESTS = [f"--numprocesses={WORKERS}", "--dist=loadfile", "--durations=10", "-q", "--no-loadscope-reorder"]


def check(tool, *arguments, **options):
    """Whether it passed, and a report that holds whatever `options` captured of its output."""
    began = time.monotonic()
    done = run(shutil.which(tool, path=TOOLS), *arguments, **options)
    return done.returncode == 0, f"{done.stdout or ''}({time.monotonic() - began:.0f} s)"


def lint(linters, wait_for_tools):
    """Prints each one's output in one piece, since other work runs meanwhile. Returns those that failed."""
    wait_for_tools()
    failed = []
    for command in linters:
        passed, report = check(*command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace")
        print(f"\n== {' '.join(command)}\n{report}", flush=True)
        failed += [] if passed else [command[0]]
    return failed


def main():
    # Each module is compiled on first use, and kept for the next process.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    began, arguments = time.monotonic(), sys.argv[1:]
    # Installs mostly wait for the network and the disk, so they run side by side, and linters as their tools arrive.
    with ThreadPoolExecutor(5) as pool:
        python = pool.submit(install_python_packages)
        system = pool.submit(install_system_packages, python.result)
        node = pool.submit(install_node_tools, python.result)
        linters = [] if arguments else [(PYTHON_LINTERS, python.result), (NODE_LINTERS, node.result)]
        linting = [pool.submit(lint, *each) for each in linters]
        for install in python, system, node:
            install.result()
        print(f"\nInstalled after {time.monotonic() - began:.0f} s.", flush=True)
        print(f"\n== pytest {' '.join(arguments or ALL_TESTS)}", flush=True)
        passed, report = check("pytest", *(arguments or ALL_TESTS))
        print(report, flush=True)
        failed = [tool for each in linting for tool in each.result()] + ([] if passed else ["pytest"])
    if failed:
        sys.exit(f"\nFailed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
