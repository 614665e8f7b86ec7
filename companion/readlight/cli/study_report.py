"""`readlight study report`."""

from pathlib import Path

import click

from readlight.cli.progress import progress
from readlight.cli.study_lookup import find_study
from readlight.cli.terminal import tell
from readlight.errors import ReadlightError

# As report.html has it, near its start.
_MARK = b'<meta name="generator" content="Readlight study report">'
_HEAD_BYTES = 200


@click.command()
@click.argument("name")
@click.option(
    "--out",
    type=click.Path(dir_okay=False, resolve_path=True, path_type=Path),
    help="Where to write it. By default, NAME-report.html in this folder. Only an earlier report is overwritten.",
)
def report(name: str, out: Path | None) -> None:
    """Compare rankers and sensors on a study's own searches, in one HTML file."""
    from readlight.studies.exports.exporting import exported, new_file, writing
    from readlight.studies.report.page import report_html

    study, path = find_study(name), out or Path.cwd() / f"{name}-report.html"
    with writing():
        if path.exists() and not _is_report(path):
            raise ReadlightError(f"{path} already exists, and is not a report. Choose another name with --out.")
        with (
            new_file(study.home, path, replacing=True) as draft,
            exported(study, [path], draft.parent, tell) as readable,
            progress("Ranking every search again", 1) as advance,
        ):
            draft.write_bytes(report_html(readable, advance).encode())
    click.echo(path)


def _is_report(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return _MARK in file.read(_HEAD_BYTES)
