"""`readlight forget`."""

from collections.abc import Callable

import click

from readlight.cli.progress import progress
from readlight.cli.terminal import confirm, printable, yes_option
from readlight.home import find_home
from readlight.keeping import forgetting
from readlight.keeping.spans import parse_span
from readlight.workspace import Workspace


@click.group()
def forget() -> None:
    """Erase part of the history for good, with all that was derived or learned from it."""


@forget.command()
@click.argument("url")
def page(url: str) -> None:
    """Erase every visit to one address."""
    _run(lambda workspace: forgetting.forget_page(workspace, url))


@forget.command(context_settings={"ignore_unknown_options": True})
@click.argument("query", nargs=-1, required=True)
def search(query: tuple[str, ...]) -> None:
    """Erase every search for exactly these words, with its clicks. The pages that you opened stay."""
    _run(lambda workspace: forgetting.forget_search(workspace, " ".join(query)))


@forget.command()
@click.argument("name", metavar="SITE")
@click.option("--subdomains", is_flag=True, help="Its subdomains too.")
def site(name: str, subdomains: bool) -> None:
    """Erase every visit to a site."""
    _run(lambda workspace: forgetting.forget_site(workspace, name, subdomains=subdomains))


@forget.command()
@click.argument("start")
@click.argument("end", default="")
@yes_option
def span(start: str, end: str, yes: bool) -> None:
    """Erase visits, searches, sensor samples and photos from START to END, or to now.

    Each is a date (2026-03-01), a local time (2026-03-01T14:30), or a time ago (15m, 2h, 7d). A date as END includes
    that whole day.
    """
    start_ms, end_ms = parse_span(start, end)
    with Workspace(find_home()) as workspace:
        confirm(forgetting.describe_span(workspace, start_ms, end_ms), yes)
    _run(lambda workspace: forgetting.forget_span(workspace, start_ms, end_ms))


@forget.command()
@yes_option
def everything(yes: bool) -> None:
    """Erase the whole history. Settings, pairing and studies stay."""
    confirm("This erases the whole history for good.", yes)
    _run(forgetting.forget_everything)


def _run(action: Callable[[Workspace], forgetting.Forgotten]) -> None:
    with Workspace(find_home()) as workspace, progress("Forgetting", None):
        forgotten = action(workspace)
    click.echo(printable(str(forgotten)))
