"""`readlight study`."""

import http.client
from pathlib import Path

import click

from readlight.cli.groups import LazyGroup
from readlight.cli.study_lookup import find_study
from readlight.cli.terminal import printable, tell
from readlight.errors import ReadlightError
from readlight.home import find_home, usual_demo_home
from readlight.server.instance import running_port
from readlight.store.database import Store
from readlight.store.tokens import temporary_token
from readlight.studies import folders, sessions
from readlight.studies.balancing import conditions_by_task, orders_of
from readlight.studies.design import check_design
from readlight.studies.protocol_file import EXAMPLE, protocol_text
from readlight.studies.stimuli import check_pages, copy_pages
from readlight.studies.words import WORDS, untranslated

COMMANDS = {
    "export": "study_export:export",
    "import": "study_export:import_bundle",
    "report": "study_report:report",
}


@click.group(cls=LazyGroup, table=COMMANDS)
def study() -> None:
    """Run a reading study, and take its data out."""


@study.command()
@click.argument("name", default="example")
@click.option(
    "--from",
    "source",
    type=click.Path(path_type=Path),
    default=EXAMPLE,
    help="Copy this protocol instead, with the folder `pages` beside it.",
)
def new(name: str, source: Path) -> None:
    """Make a study with a commented example as its protocol, and print that file's path."""
    made = folders.create_study(find_home(), name, protocol_text(source), source)
    if made.protocol.has_stimuli:
        copy_pages(source.parent, made.folder)
    click.echo(made.protocol_path)
    tell(f"Edit it, run `readlight study check {name}`, then start sessions in the dashboard, under Research.")


@study.command()
@click.argument("name")
def check(name: str) -> None:
    """Check a study's protocol, and print each order in which participants will meet its conditions.

    NAME may also be the path that `readlight study new` printed.
    """
    home = find_home()
    names = {folders.protocol_path(home, each).resolve(): each for each in folders.study_names(home)}
    checked = find_study(name if name in names.values() else names.get(Path(name).resolve(), name))
    check_pages(checked.protocol, checked.folder)
    check_design(checked)
    protocol = checked.protocol
    click.echo(f"{printable(protocol.title)}: no mistakes.")
    for number, order in enumerate(orders_of(protocol), start=1):
        plan = ", ".join(f"{task} ({condition})" for task, condition in conditions_by_task(protocol, order).items())
        click.echo(f"{'Group' if protocol.design == 'between' else 'Order'} {number}: {plan}")
    if left := untranslated(protocol):
        tell(f"Phrases that stay in English: {len(left)}, such as `{left[0]}`. See `readlight study words`.")


@study.command()
def words() -> None:
    """Print the phrases that participants see, as a table to translate and add to a protocol."""
    click.echo(WORDS.read_text(encoding="utf-8"), nl=False)


@study.command("list")
def list_studies() -> None:
    """List the studies, each with its number of participants and its title."""
    home = find_home()
    names = folders.study_names(home)
    for name in names:
        try:
            listed = folders.open_study(home, name)
            about = f"{len(folders.pseudonyms(listed))}\t{printable(listed.protocol.title)}"
        except ReadlightError:
            about = f"?\tIts protocol has a mistake: run `readlight study check {name}`."
        click.echo(f"{name}\t{about}")
    if not names:
        tell("There is no study in this home. `readlight study new` makes one.")
    for name in sorted({*folders.study_names(usual_demo_home())} - {*names}):
        click.echo(f"The demo's home has the study {name}, which can be checked, reported on and exported.", err=True)


@study.command()
def stop() -> None:
    """End the running session without its passcode. The participant can carry on in another."""
    home = find_home().create()
    with Store(home.database) as store:
        if port := running_port(home):
            with temporary_token(store) as token:
                ended = _ask_to_end(port, token)
        else:
            ended = sessions.close_session(home, store)
    click.echo("The session has ended." if ended else "No session is running.", err=True)


def _ask_to_end(port: int, token: str) -> bool:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request("POST", "/session/end", headers={"Authorization": f"Bearer {token}"})
        status = connection.getresponse().status
    finally:
        connection.close()
    if status not in (http.HTTPStatus.SEE_OTHER, http.HTTPStatus.METHOD_NOT_ALLOWED):
        raise ReadlightError(f"The companion did not end the session (status {status}). Stop it, and try again.")
    return status == http.HTTPStatus.SEE_OTHER
