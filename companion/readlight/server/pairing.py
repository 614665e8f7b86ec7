"""Writes a copy of the extension that already holds a token for one home."""

import json
from pathlib import Path

from readlight.errors import ReadlightError
from readlight.home import write_private
from readlight.server.extension_files import extension_files
from readlight.store.database import Store
from readlight.store.tokens import issue_token, kind_of_token

_PAIRING_FILE = "pairing.json"


def write_extension(store: Store, folder: Path, port: int) -> None:
    """An earlier copy is updated in place and keeps its token, so a browser that has loaded it stays paired."""
    pairing_file, files = folder / _PAIRING_FILE, extension_files()
    if folder.exists() and not pairing_file.is_file() and (not folder.is_dir() or any(folder.iterdir())):
        raise ReadlightError(f"{folder} already holds something else. Choose a new or empty folder.")
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    token = _token_in(pairing_file)
    if kind_of_token(store, token) != "extension":
        token = issue_token(store, "extension", str(folder))
    # First, so that a copy that was interrupted is known as ours and can be completed.
    _update(pairing_file, json.dumps({"port": port, "token": token}).encode())
    for name, content in files.items():
        _update(folder / name, content)


def spaced(code: str) -> str:
    return f"{code[:4]} {code[4:]}"


def _token_in(pairing_file: Path) -> str:
    try:
        return str(json.loads(pairing_file.read_bytes())["token"])
    except (OSError, ValueError, KeyError, TypeError):
        return ""


def _update(path: Path, content: bytes) -> None:
    if not path.is_file() or path.read_bytes() != content:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_private(path, content)
