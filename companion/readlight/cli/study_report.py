"""`readlight study report`."""

from pathlib import Path

import click

from readlight.cli.progress import progress
from readlight.home import find_home, write_private


@click.command()
@click.argument("name")
@click.option(
    "--out",
    type=click.Path(dir_okay=False, resolve_path=True, path_type=Path),
    help="Where to write it. By default, NAME-report.html in this folder.",
)
def report(name: str, out: Path | None) -> None:
    """Compare rankers and sensors on a study's own searches, in one HTML file."""
    from readlight.studies.exports.exporting import note_copy, writing
    from readlight.studies.folders import open_study
    from readlight.studies.report.page import report_html

    study, path = open_study(find_home(), name), out or Path.cwd() / f"{name}-report.html"
    with writing():
        path.parent.mkdir(parents=True, exist_ok=True)
        with progress("Ranking every search again", 1) as advance:
            html = report_html(study, advance)
        note_copy(study, path)
        write_private(path, html.encode())
    click.echo(path)
