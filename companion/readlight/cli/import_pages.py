import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from readlight import pipeline
from readlight.cli.progress import progress
from readlight.home import Home, find_home
from readlight.reading.page_import import check_pages, import_pages
from readlight.workspace import Workspace


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
def pages(file: Path) -> None:
    """Add pages read elsewhere: JSON Lines of {url, title, text, dwell_s, time?}.

    Returns once they are ready for ranking. Importing the same file twice adds nothing.
    """
    with Workspace(find_home()) as workspace, _rereadable(file, workspace.home) as path:
        with progress("Storing", check_pages(path)) as advance:
            done = import_pages(workspace.store, path, advance)
        with progress("Analysing", None):
            pipeline.finish(workspace)
    click.echo(f"Pages added: {done.added:,}. Already there: {done.repeated:,}. On excluded sites: {done.excluded:,}.")


@contextmanager
def _rereadable(file: Path, home: Home) -> Iterator[Path]:
    """The file is read twice, which a pipe does not allow."""
    if file.is_file():
        yield file
        return
    with home.scratch() as folder:
        copy = folder / file.name
        with file.open("rb") as source, copy.open("wb") as target:
            shutil.copyfileobj(source, target)
        yield copy
