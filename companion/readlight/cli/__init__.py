"""The `readlight` command. Results go to standard output; progress and errors go to standard error."""

import io
import os
import sys
from pathlib import Path

import click

from readlight.cli.groups import LazyGroup
from readlight.cli.terminal import typed
from readlight.errors import ReadlightError

COMMANDS = {
    "backup": "keeping:backup",
    "batch": "batch:batch",
    "demo": "demo:demo",
    "doctor": "doctor:doctor",
    "evaluate": "evaluate:evaluate",
    "export": "keeping:export",
    "extension": "access:extension",
    "forget": "forget:forget",
    "import": "imports:import_group",
    "languages": "languages:languages",
    "package": "access:package",
    "pair": "access:pair",
    "panel": "panel:panel",
    "rebuild": "keeping:rebuild",
    "restore": "keeping:restore",
    "search": "search:search",
    "serve": "serve:serve",
    "service": "service:service",
    "stop": "serve:stop",
    "study": "study:study",
    "token": "access:token",
    "wrist": "wrist:wrist",
}


@click.group(cls=LazyGroup, table=COMMANDS, invoke_without_command=True)
@click.version_option(package_name="readlight")
@click.option("--home", metavar="DIR", help="The folder that holds your data, in place of READLIGHT_HOME.")
@click.pass_context
def readlight(context: click.Context, home: str | None) -> None:
    """Web search reordered by what you really read.

    With no command, serves and opens the dashboard. State lives in the folder READLIGHT_HOME, if that is set.
    """
    if home == "":
        raise click.BadParameter("It is empty.", param_hint="--home")
    if home:
        # Child processes need it too, and some start in another folder.
        os.environ["READLIGHT_HOME"] = str(Path(home).expanduser().resolve())
    if context.invoked_subcommand is None:
        from readlight.cli.serve import patch_for_serving, serve_and_open
        from readlight.home import find_home

        patch_for_serving()
        serve_and_open(find_home())


def main() -> None:
    # Titles come in every script, and a Windows pipe would otherwise use a legacy code page.
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    os.umask(0o077)
    try:
        readlight(prog_name="readlight")
    except ReadlightError as error:
        sys.exit(f"Error: {typed(str(error))}")
    except OSError as error:
        sys.exit(f"Error: {error.strerror or error}{f': {error.filename}' if error.filename else ''}")
