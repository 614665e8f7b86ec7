"""The columns of every exported table. The writers take their headings from here, so none goes undescribed."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple


class Column(NamedTuple):
    type: str
    unit: str
    description: str


def csv_tables() -> dict[str, dict[str, Column]]:
    return {table: _columns(listed) for table, listed in _dictionary()["csv"].items()}


def sidecar_columns(table: str) -> dict[str, dict[str, str]]:
    return {
        name: {"Description": column.description} | ({"Units": column.unit} if column.unit else {})
        for name, column in _columns(_dictionary()["bids"][table]).items()
    }


def _columns(listed: dict[str, Any]) -> dict[str, Column]:
    return {name: Column(*(parts or _dictionary()["shared"][name])) for name, parts in listed.items()}


@cache
def _dictionary() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
