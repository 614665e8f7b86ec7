"""The doctor's checks that load native code. Each runs as a process of its own, and prints its fault."""

import sys
from collections.abc import Callable

from readlight.errors import ReadlightError


def _language() -> None:
    from readlight.language.gists import Gister

    Gister().gist("A sentence to embed.")


def _multilingual() -> None:
    from readlight.language.embeddings import MultilingualEncoder

    MultilingualEncoder().embed("Ein Satz.")


def _camera(device: str | None = None) -> None:
    from readlight.sensors.camera.libraries import camera_libraries

    with camera_libraries():
        from readlight.sensors.camera.landmarks import Landmarker
        from readlight.sensors.camera.sources import open_source

        Landmarker().close()
    if device is not None:
        next(open_source(device, 1)[1])


_PROBES: dict[str, Callable[..., None]] = {"language": _language, "multilingual": _multilingual, "camera": _camera}

if __name__ == "__main__":
    try:
        _PROBES[sys.argv[1]](*sys.argv[2:])
    except (ReadlightError, ImportError, OSError) as error:
        sys.stdout.buffer.write(str(error).encode())
        sys.exit(1)
