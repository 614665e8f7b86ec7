"""Finds the line of a value in a TOML text, which `tomllib` does not keep."""

import tomllib
from bisect import bisect_left
from collections.abc import Sequence
from typing import Any

KeyPath = Sequence[str | int]


def line_of(text: str, path: KeyPath) -> int:
    """The line, from 1, of the statement that defines `path`: the first with which the text so far holds it."""
    lines = [f"{line}\n" for line in text.split("\n")]

    def whole_statements(count: int) -> tuple[int, dict[str, Any]]:
        # A cut inside a long string or array does not parse, so it moves back to where that statement began.
        while True:
            try:
                return count, tomllib.loads("".join(lines[:count]))
            except tomllib.TOMLDecodeError:
                count -= 1

    last = bisect_left(range(len(lines) + 1), True, key=lambda count: _holds(whole_statements(count)[1], path))
    return whole_statements(last - 1)[0] + 1 if 0 < last <= len(lines) else 1


def _holds(value: Any, path: KeyPath) -> bool:
    try:
        for key in path:
            value = value[key]
    except (LookupError, TypeError):
        return False
    return True
