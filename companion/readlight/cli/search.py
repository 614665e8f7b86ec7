from typing import get_args

import click
import msgspec

from readlight.cli.terminal import printable, tell
from readlight.home import find_home
from readlight.memory.lookup import look_up
from readlight.memory.visit_text import local_time
from readlight.settings.history import SearchMethod
from readlight.workspace import Workspace


# A query such as "-ing" is words, and not a mistaken option.
@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("query", nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="Print a JSON list, best first.")
@click.option("--method", type=click.Choice(get_args(SearchMethod)), help="Default: as under Research > Methods.")
def search(query: tuple[str, ...], as_json: bool, method: SearchMethod | None) -> None:
    """Search what you have read, by its words or its meaning, and your past searches.

    Add what you remember: site:wikipedia title:jaguar kind:video when:last-week when:2025 when:march when:evening
    """
    with Workspace(find_home()) as workspace:
        hits, notes = look_up(workspace, " ".join(query), method=method)
    for note in notes:
        tell(note)
    if as_json:
        click.echo(msgspec.json.encode(hits))
        return
    for hit in hits:
        title = f"You searched for “{hit.title}”" if hit.kind == "search" else hit.title or hit.url
        click.secho(printable(title), bold=True)
        click.echo(f"{printable(hit.url)} · {local_time(hit.visited_ms, hit.utc_offset_min):%a %d %b %Y %H:%M}")
        click.echo(f"{printable(hit.snippet)}\n" if hit.snippet else "")
    if not hits:
        click.echo("Nothing in your history matches.", err=True)
