from pathlib import Path

import click

from readlight.cli.progress import progress
from readlight.cli.terminal import printable
from readlight.errors import ReadlightError
from readlight.home import find_home
from readlight.memory.history_import import described, import_history, listed_in
from readlight.memory.profiles import find_histories, histories_at, refusals
from readlight.workspace import Workspace


@click.command()
@click.argument("paths", nargs=-1, type=click.Path(exists=True, path_type=Path))
@click.option("--list", "only_list", is_flag=True, help="Name the profiles, and import nothing.")
def history(paths: tuple[Path, ...], only_list: bool) -> None:
    """Add the titles, addresses and times in your browsers' own history.

    Reads every Chromium-family and Firefox profile it finds, or those at PATHS. The browser may stay open.
    """
    databases = [found for path in paths for found in histories_at(path)] if paths else find_histories()
    faults = [] if paths else refusals()
    if not databases:
        raise ReadlightError(
            "\n".join(faults) or "Found no browser profile. Give its folder: `readlight import history PATH`"
        )
    if only_list:
        click.echo("\n".join(printable(str(database)) for database in databases))
    for database in [] if only_list else databases:
        home = find_home().create()
        try:
            listed = listed_in(home, database)
        except ReadlightError as fault:
            faults.append(str(fault))
            continue
        with Workspace(home) as workspace, progress(database.parent.name, len(listed)) as advance:
            done = import_history(workspace, listed, advance)
        click.echo(f"{printable(str(database))}\n  {described(done)}")
    if faults:
        raise ReadlightError("\n".join(faults))
