"""What all batch jobs share: cases in, answers out."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import click
import msgspec

from readlight.cli.progress import progress
from readlight.errors import ReadlightError
from readlight.textfiles import read_json_lines

case_file = click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))


class Case(msgspec.Struct, kw_only=True):
    id: Any = None


C = TypeVar("C", bound=Case)


def answer_cases(file: Path, case_type: type[C], answer: Callable[[C], Mapping[str, Any]]) -> None:
    """Prints the answers once every case has one, so that a bad case never leaves half an output."""
    # A pipe can be read only once. A file is checked first, so that a fault in its last line shows at once.
    total = sum(1 for _ in read_json_lines(file, case_type)) if file.is_file() else None
    lines = []
    with progress("Cases", total) as advance:
        for number, case in read_json_lines(file, case_type):
            try:
                lines.append(msgspec.json.encode({"id": case.id, **answer(case)}))
            except ReadlightError as error:
                raise ReadlightError(f"{file}, line {number}: {error}") from error
            advance(1)
    for line in lines:
        click.echo(line.decode())
