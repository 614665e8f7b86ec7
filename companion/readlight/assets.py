"""Finds the models and the extension: inside the package in a wheel, beside it in a checkout."""

from pathlib import Path

from readlight.errors import ReadlightError

_PACKAGE = Path(__file__).resolve().parent


def _folder(name: str) -> Path:
    installed = _PACKAGE / name
    return installed if installed.is_dir() else _PACKAGE.parents[1] / name


def extension_folder() -> Path:
    return _folder("extension")


def model_path(name: str) -> Path:
    path = _folder("models") / name
    if not path.is_file():
        raise ReadlightError(f"The model {path} is missing. Install Readlight again.")
    return path
