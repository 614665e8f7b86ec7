"""Exchanges the contents of a folder in several renames: all of them or, even after a kill, none."""

import json
import os
import shutil
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

_INCOMING, _PLAN = ".incoming", ".plan.json"


def exchange(folder: Path, outgoing: Sequence[str], aside: Path, source: Path, incoming: Sequence[str]) -> None:
    """Moves the entries `outgoing` to `aside`, which is within `folder`, and brings `incoming` from `source`."""
    away = aside.relative_to(folder).as_posix()
    moves = [(name, f"{away}/{name}") for name in outgoing] + [(f"{_INCOMING}/{name}", name) for name in incoming]
    with (source / _PLAN).open("w", encoding="utf-8") as plan:
        json.dump(moves, plan)
        plan.flush()
        os.fsync(plan.fileno())
    source.rename(folder / _INCOMING)
    try:
        if outgoing:
            aside.mkdir(mode=0o700, parents=True)
        for origin, target in moves:
            (folder / origin).rename(folder / target)
        (folder / _INCOMING / _PLAN).unlink()
    finally:
        settle(folder)


def is_unsettled(folder: Path) -> bool:
    return (folder / _INCOMING).exists()


def settle(folder: Path) -> None:
    """Undoes an exchange that did not reach its end, and clears up after it. Nothing else may be using the folder."""
    plan = folder / _INCOMING / _PLAN
    if plan.exists():
        moves = [(folder / origin, folder / target) for origin, target in json.loads(plan.read_bytes())]
        for origin, target in reversed(moves):
            if target.exists() and not origin.exists():
                target.rename(origin)
        plan.unlink()
        for aside in {target.parent for _, target in moves} - {folder}:
            with suppress(OSError):
                aside.rmdir()
    if is_unsettled(folder):
        shutil.rmtree(folder / _INCOMING)
