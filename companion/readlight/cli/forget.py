"""`readlight forget`."""

import sys
from collections.abc import Callable

import click

from readlight.cli.progress import progress
from readlight.cli.terminal import printable
from readlight.errors import ReadlightError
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


@forget.command()
@click.argument("name", metavar="SITE")
@click.option("--subdomains", is_flag=True, help="Its subdomains too.")
def site(name: str, subdomains: bool) -> None:
    """Erase every visit to a site."""
    _run(lambda workspace: forgetting.forget_site(workspace, name, subdomains=subdomains))


@forget.command()
@click.argument("start")
@click.argument("end", default="")
def span(start: str, end: str) -> None:
    """Erase visits, searches, sensor samples and photos from START to END, or to now.

    Each is a date (2026-03-01), a local time (2026-03-01T14:30), or a time ago (15m, 2h, 7d). A date as END includes
    that whole day.
    """
    start_ms, end_ms = parse_span(start, end)
    _run(lambda workspace: forgetting.forget_span(workspace, start_ms, end_ms))


@forget.command()
@click.option("--yes", is_flag=True, help="Do not ask first.")
def everything(yes: bool) -> None:
    """Erase the whole history. Settings, pairing and studies stay."""
    if not yes and not sys.stdin.isatty():
        raise ReadlightError("This erases the whole history. Add --yes to go ahead.")
    if yes or click.confirm("Erase the whole history for good?", abort=True, err=True):
        _run(forgetting.forget_everything)


def _run(action: Callable[[Workspace], forgetting.Forgotten]) -> None:
    with Workspace(find_home()) as workspace, progress("Forgetting", None):
        forgotten = action(workspace)
    click.echo(printable(str(forgotten)))
