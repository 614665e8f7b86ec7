"""`readlight languages`."""

from pathlib import Path

import click

from readlight.cli.terminal import tell
from readlight.language import download


@click.group()
def languages() -> None:
    """The model that understands languages other than English."""


@languages.command()
@click.option(
    "--from",
    "source",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help=f"A folder with the model's {download.WEIGHTS} and {download.PIECES}. Nothing is downloaded then.",
)
def install(source: Path | None) -> None:
    """Download the model (480 MB), if installing Readlight did not."""
    click.echo(f"Installed in {download.install(source)}.")
    tell("To apply it to what you have read so far: stop Readlight, and run `readlight rebuild`.")
