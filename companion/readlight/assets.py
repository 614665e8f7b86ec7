"""Finds the models, the manual and the extension: inside the package in a wheel, beside it in a checkout."""

from pathlib import Path

from readlight.errors import ReadlightError

_PACKAGE = Path(__file__).resolve().parent


def _folder(name: str) -> Path:
    installed = _PACKAGE / name
    return installed if installed.is_dir() else _PACKAGE.parents[1] / name


def extension_folder() -> Path:
    return _folder("extension")


def manual_folder() -> Path:
    return _folder("docs")


def source_file(name: str) -> Path | None:
    """By its path in the repository. The tests are not installed."""
    roots = {"companion/readlight/": _PACKAGE, "extension/": extension_folder(), "models/": _folder("models")}
    for prefix, root in roots.items():
        path = root / name.removeprefix(prefix)
        if name.startswith(prefix) and path.is_file() and path.resolve().is_relative_to(root.resolve()):
            return path
    return None


def model_path(name: str) -> Path:
    path = _folder("models") / name
    if not path.is_file():
        raise ReadlightError(f"The model {path} is missing. Install Readlight again.")
    return path
