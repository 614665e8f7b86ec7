"""The doctor's checks that load native code. Each runs as a child process, and sends its fault if it has one."""

import sys
from collections.abc import Callable

from readlight.errors import ReadlightError
from readlight.networks import remedy_for


def probe(send: Callable[[str], None], name: str, *arguments: str) -> None:
    try:
        _PROBES[name](*arguments)
    except ReadlightError as error:
        send(str(error))
    except (ImportError, OSError) as error:
        send(f"{remedy_for(error, sys.platform)} ({error})")


def _language() -> None:
    from readlight.language.gists import Gister

    Gister().gist("A sentence to embed.")


def _multilingual() -> None:
    from readlight.language.embeddings import MultilingualEncoder

    MultilingualEncoder().embed("Ein Satz.")


def _camera(device: str | None = None) -> None:
    from readlight.sensors.camera.libraries import camera_libraries

    with camera_libraries():
        from readlight.sensors.camera.sources import open_source
        from readlight.sensors.camera.tracking import Observer

        Observer().close()
    if device is not None:
        next(open_source(device, 1)[1])


_PROBES: dict[str, Callable[..., None]] = {"language": _language, "multilingual": _multilingual, "camera": _camera}
