"""A study's own pages and frozen result lists, which are the same for everyone and need no network.

A protocol names them as `pages/FILE`, for a file in that folder beside it, and as `searches/NAME`.
"""

import hashlib
import shutil
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote, urlencode

from readlight.errors import ReadlightError
from readlight.studies.protocol import OWN_HOST, PAGES, SEARCHES, Protocol


def address_of(reference: str, protocol: Protocol, port: int) -> str:
    """Where a task's `start`, or a frozen result's `url`, leads."""
    if search := protocol.search(reference):
        return f"http://{OWN_HOST}:{port}/{reference}?{urlencode({'q': search.query})}"
    if reference.startswith(PAGES):
        return f"http://{OWN_HOST}:{port}/{quote(reference)}"
    return "/timeline" if reference == "timeline" else reference


def fault_in_reference(reference: str, protocol: Protocol) -> str | None:
    """Of one that begins with `pages/` or `searches/`."""
    if reference.startswith(SEARCHES):
        name = reference.removeprefix(SEARCHES)
        return None if protocol.search(reference) else f'no [[searches]] table is named "{name}".'
    if "\\" in reference or any(not part or part.startswith(".") for part in reference.split("/")):
        return f'"{reference}" is not a file inside the folder {PAGES}. Write it like "{PAGES}planet.html".'
    return None


def page_files(folder: Path) -> dict[str, Path]:
    """All that is served, by reference. Links may lead anywhere, so they are left out, and so are hidden files."""
    root = folder.resolve()
    paths = {path.relative_to(root).as_posix(): path for path in sorted((root / PAGES).rglob("*"))}
    return {
        name: path for name, path in paths.items() if "/." not in name and path.is_file() and path.resolve() == path
    }


def check_pages(protocol: Protocol, folder: Path) -> None:
    if missing := sorted({*_named_pages(protocol)} - {*page_files(folder)}):
        more = f" and {len(missing) - 1} more" if len(missing) > 1 else ""
        raise ReadlightError(f"The protocol names {missing[0]}{more}, which {folder / PAGES} does not hold.")


def copy_pages(source: Path, folder: Path) -> None:
    for name, path in page_files(source).items():
        (folder / name).parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        shutil.copyfile(path, folder / name)


def page_digests(folder: Path) -> dict[str, str]:
    def digest(path: Path) -> str:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    return {name: digest(path) for name, path in page_files(folder).items()}


def _named_pages(protocol: Protocol) -> Iterator[str]:
    return (reference for reference in protocol.references if reference.startswith(PAGES))
