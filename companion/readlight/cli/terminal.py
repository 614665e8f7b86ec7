"""The person at the terminal: text made safe to show them, and asking before what cannot be undone."""

import re
import sys

import click

from readlight.errors import ReadlightError
from readlight.home import chosen_home
from readlight.invocation import as_typed

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """A terminal obeys control characters, and a page chooses its own title."""
    return _CONTROLS.sub(" ", text)


yes_option = click.option("--yes", is_flag=True, help="Do not ask first.")


def confirm(consequence: str, yes: bool) -> None:
    """A script cannot be asked, so it must say --yes."""
    if yes:
        return
    if not _can_be_asked():
        raise ReadlightError(f"{consequence} Add --yes to go ahead.")
    click.confirm(f"{consequence} Go ahead?", abort=True, err=True)


def _can_be_asked() -> bool:
    if sys.platform == "win32" and sys.stdin.isatty():
        import ctypes
        import msvcrt

        # `isatty` is true of NUL too, which is what a script is given.
        handle = ctypes.c_void_p(msvcrt.get_osfhandle(sys.stdin.fileno()))
        return bool(ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(ctypes.c_ulong())))
    return sys.stdin.isatty()


def tell(notice: str) -> None:
    click.echo(printable(typed(notice)), err=True)


def typed(message: str) -> str:
    """With its commands as they must be typed in this terminal, which still has READLIGHT_HOME if that was set."""
    has_option = any(argument.startswith("--home") for argument in sys.argv[1:2])
    return as_typed(message, chosen_home() if has_option else None)
