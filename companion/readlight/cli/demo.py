from typing import TYPE_CHECKING

import click

from readlight.cli.serve import patch_for_serving, serve_and_open

if TYPE_CHECKING:
    from readlight.store.searches import Search

_TITLE_CHARS = 36


@click.command()
@click.option("--no-serve", is_flag=True, help="Stop after printing the search.")
def demo(no_serve: bool) -> None:
    """Show Readlight on a simulated reader, with no extension, camera or wristband.

    Fills a separate home, or READLIGHT_HOME if that is set and empty. Your own history is not touched.
    """
    if not no_serve:
        patch_for_serving()
    from readlight.demo.home import demo_home, fill
    from readlight.store.database import Store
    from readlight.store.searches import recent_searches

    home = demo_home()
    click.echo(f"A simulated reader is reading. The demo's home is {home.folder}.", err=True)
    fill(home)
    with Store(home.database) as store:
        for search in recent_searches(store, 1):
            _print_before_and_after(search)
    if not no_serve:
        serve_and_open(home, is_demo=True)


def _print_before_and_after(search: "Search") -> None:
    titles = [r.title if len(r.title) <= _TITLE_CHARS else f"{r.title[: _TITLE_CHARS - 1]}…" for r in search.results]
    click.echo(f'\nThe simulated reader searches for "{search.query}".\n')
    click.secho(f"    {'Before: the engine':<{_TITLE_CHARS}}  After: Readlight", bold=True)
    for position, index in enumerate(search.order):
        rise = click.style(f" ↑{index - position}", fg="yellow") if index > position else ""
        click.echo(f"{position + 1:>2}  {titles[position]:<{_TITLE_CHARS}}  {titles[index]}{rise}")
    click.echo()
