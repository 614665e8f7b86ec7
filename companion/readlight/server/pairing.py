"""Writes a copy of the extension that already holds a token for one home."""

import json
from pathlib import Path

from readlight.errors import ReadlightError
from readlight.home import Home
from readlight.invocation import program
from readlight.scratch import scratch_folder
from readlight.server.extension_files import extension_files
from readlight.server.packages import for_browser, zipped
from readlight.store.database import Store
from readlight.store.tokens import issue_token, kind_of_token

FIREFOX_FILE = "readlight-firefox.xpi"
_PAIRING_FILE = "pairing.json"


def write_extension(store: Store, folder: Path, port: int) -> None:
    """The folder is Chromium's extension, and holds Firefox's as one file.

    An earlier copy is updated in place and keeps its token, so a browser that has loaded it stays paired.
    """
    pairing_file, files = folder / _PAIRING_FILE, extension_files()
    if folder.exists() and not pairing_file.is_file() and (not folder.is_dir() or any(folder.iterdir())):
        raise ReadlightError(f"{folder} already holds something else. Choose a new or empty folder.")
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    token = _token_in(pairing_file)
    if kind_of_token(store, token) != "extension":
        token = issue_token(store, "extension", str(folder))
    # First, so that a copy that was interrupted is known as ours and can be completed.
    pairing = {"port": port, "token": token, "command": start_command(store)}
    files = {_PAIRING_FILE: json.dumps(pairing).encode()} | files
    wanted = for_browser(files, "chromium") | {FIREFOX_FILE: zipped(for_browser(files, "firefox"))}
    changed = [name for name in wanted if not (folder / name).is_file() or (folder / name).read_bytes() != wanted[name]]
    if changed:
        with scratch_folder(folder) as scratch:
            for name in changed:
                _replace(folder / name, wanted[name], scratch / "draft")


def start_command(store: Store) -> str:
    """The popup shows it when the companion is not running, so the extension must know it beforehand."""
    return program(Home(store.path.parent))


def spaced(code: str) -> str:
    return f"{code[:4]} {code[4:]}"


def _token_in(pairing_file: Path) -> str:
    try:
        return str(json.loads(pairing_file.read_bytes())["token"])
    except (OSError, ValueError, KeyError, TypeError):
        return ""


def _replace(path: Path, content: bytes, draft: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft.touch(mode=0o600)
    draft.write_bytes(content)
    draft.replace(path)
