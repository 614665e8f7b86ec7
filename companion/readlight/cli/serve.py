"""`readlight`, `readlight serve` and `readlight stop`."""

import logging
import subprocess
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from readlight.home import DEFAULT_PORT, Home, chosen_home, find_home, usual_demo_home

if TYPE_CHECKING:
    from readlight.server.companion import Companion


def _camera_source(_context: click.Context, _option: click.Parameter, value: str | None) -> str | None:
    if value is None or value.lower() == "off" or (value.isascii() and value.isdigit()):
        return value and value.lower()
    if not Path(value).is_file():
        raise click.BadParameter(f"{value} is not `off`, a camera's number or a video file.")
    return str(Path(value).resolve())


@click.command()
@click.option("--port", type=click.IntRange(0, 65535), help=f"Default: the last one used, at first {DEFAULT_PORT}.")
@click.option(
    "--camera",
    metavar="off|INDEX|VIDEO_FILE",
    callback=_camera_source,
    help="Switches the camera on, or off, for this run. Default: as the popup's switch was left.",
)
@click.option("--home", "folder", type=click.Path(path_type=Path), help="The home, in place of READLIGHT_HOME.")
@click.option("--at-login", is_flag=True, help="For `readlight service`: one that is running already is no error.")
def serve(port: int | None, camera: str | None, folder: Path | None, at_login: bool) -> None:
    """Serve on 127.0.0.1."""
    home = Home(folder.expanduser().resolve()) if folder else find_home()
    if at_login and Path(sys.executable).name.lower() == "pythonw.exe":
        from readlight.service.run_key import start_hidden

        start_hidden(home.create())
        return
    patch_for_serving()
    from readlight.server.instance import is_running

    if not (at_login and is_running(home)):
        run_companion(home, port, camera)


@click.command()
def stop() -> None:
    """Stop the companion, however it was started."""
    from readlight.server.instance import stop_companion

    homes = [find_home(), *([] if chosen_home() else [usual_demo_home()])]
    stopped = [home for home in homes if stop_companion(home)]
    click.echo("\n".join(f"Stopped the companion of {home.folder}." for home in stopped) or "Readlight is not running.")


def serve_and_open(home: Home, *, is_demo: bool = False) -> None:
    """Only opens the dashboard if it is running. Call `patch_for_serving` first."""
    from readlight.server.access import login_link
    from readlight.server.instance import running_port
    from readlight.store.database import Store

    if port := running_port(home.create()):
        with Store(home.database) as store:
            _show_dashboard(login_link(store, port), open_browser=True, is_demo=is_demo)
    else:
        # The demo takes any free port, so that it runs beside the real companion and the extension never finds it.
        run_companion(home, 0 if is_demo else None, "off" if is_demo else None, open_browser=True, is_demo=is_demo)


def patch_for_serving() -> None:
    """flask-sock's reader is a thread, which must be a greenlet. This has to precede the server's imports."""
    from importlib import metadata

    from gevent import monkey

    # gevent looks for plug-ins 25 times, each time in every installed package. That is a third of the time to start.
    look_up = metadata.entry_points
    metadata.entry_points = look_up().select
    try:
        monkey.patch_all()
    finally:
        metadata.entry_points = look_up


def run_companion(
    home: Home, port: int | None, camera_source: str | None, *, open_browser: bool = False, is_demo: bool = False
) -> None:
    from readlight.server import serving
    from readlight.server.access import login_link
    from readlight.server.instance import last_port

    def announce(companion: "Companion") -> None:
        click.echo(f"Readlight is serving {home.folder} on {companion.address}. Ctrl-C stops it.", err=True)
        _show_dashboard(login_link(companion.store, companion.port), open_browser=open_browser, is_demo=is_demo)

    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(message)s")
    if port is None:
        port = last_port(home) or DEFAULT_PORT
    serving.serve(home, port, announce, camera_source=camera_source, is_demo=is_demo)


def _show_dashboard(link: str, *, open_browser: bool, is_demo: bool) -> None:
    link += "&next=/demo" if is_demo else ""
    click.echo(f"Dashboard (this link works once, for ten minutes): {link}", err=True)
    if open_browser:
        # In a process and session of its own: `webbrowser` may wait for the browser, and Ctrl-C must not close it.
        quiet = subprocess.DEVNULL
        command = [sys.executable, "-P", "-m", "webbrowser", "-t", link]
        subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True)
