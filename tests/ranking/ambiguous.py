"""Everyday articles that mention an ambiguous word in passing, each with a search for that word."""

from dataclasses import dataclass
from pathlib import Path

from readlight.protocol.events import Result
from readlight.ranking.batch import BatchPage


@dataclass(frozen=True)
class Case:
    query: str
    page: BatchPage
    results: list[Result]
    in_sense: set[int]


def parse(block):
    query, title, *lines = block.splitlines()
    listed = [line for line in lines if line.startswith(("+ ", "- "))]
    page = BatchPage(30, title=title[2:], text="\n\n".join(lines[: -len(listed)]))
    results = [Result(f"https://site{index}.example/", *line[2:].split(" :: ")) for index, line in enumerate(listed)]
    return Case(query[2:], page, results, {index for index, line in enumerate(listed) if line[0] == "+"})


CASES = [parse(block) for block in Path(__file__).with_suffix(".txt").read_text("utf-8").split("\n\n")[1:]]
