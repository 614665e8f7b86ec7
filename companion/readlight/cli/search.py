import click
import msgspec

from readlight.cli.terminal import printable
from readlight.home import find_home
from readlight.memory.search import search_history
from readlight.workspace import Workspace


@click.command()
@click.argument("query", nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="Print a JSON list, best first.")
def search(query: tuple[str, ...], as_json: bool) -> None:
    """Search what you have read."""
    with Workspace(find_home()) as workspace:
        hits = search_history(workspace, " ".join(query))
    if as_json:
        click.echo(msgspec.json.encode(hits).decode())
        return
    for hit in hits:
        click.secho(printable(hit.title or hit.url), bold=True)
        click.echo(f"{printable(hit.url)}\n{printable(hit.snippet)}\n")
    if not hits:
        click.echo("Nothing in your history matches.", err=True)
