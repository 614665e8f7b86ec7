"""Indexes the pictures in a folder. Each is committed by itself, so an import that was stopped goes on where it was."""

import hashlib
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import tzinfo
from pathlib import Path

from readlight.memory.photos.network import Network
from readlight.memory.photos.pictures import (
    SUFFIXES,
    THUMBNAIL_SIDE_PX,
    Picture,
    PictureError,
    as_jpeg,
    decode_picture,
    read_file,
)
from readlight.memory.photos.stored import StoredAlbum
from readlight.memory.photos.times import Taken, time_taken
from readlight.settings import load_settings
from readlight.settings.photos import PhotoSettings
from readlight.store.photos import (
    END_OF_TIME_MS,
    NewPhoto,
    PhotoFile,
    add_photo,
    is_imported,
    note_file,
    photo_with_digest,
)
from readlight.workspace import Workspace

_THUMBNAIL_QUALITY = 70
# Synology keeps its thumbnails of each picture beside it.
_THUMBNAIL_FOLDER = "@eaDir"


@dataclass
class Listing:
    """A folder's files: those to try, those that look like pictures but are none, and how many others there are."""

    pictures: list[Path] = field(default_factory=list)
    refused: list[PictureError] = field(default_factory=list)
    other_files: int = 0


def list_folder(folder: Path) -> Listing:
    """Goes into subfolders, except hidden ones (bins, thumbnail caches) and links, which can form a loop."""
    listing = Listing()

    def unreadable(error: OSError) -> None:
        listing.refused.append(PictureError(Path(error.filename), f"cannot be read ({error.strerror})"))

    for parent, folders, names in os.walk(folder.resolve(), onerror=unreadable):
        folders[:] = sorted(name for name in folders if not name.startswith(".") and name != _THUMBNAIL_FOLDER)
        for path in (Path(parent, name) for name in sorted(names)):
            if path.name.startswith("._"):
                listing.refused.append(PictureError(path, "macOS metadata, not a picture"))
            elif path.suffix.lower() in SUFFIXES and not path.name.startswith("."):
                listing.pictures.append(path)
            else:
                listing.other_files += 1
    return listing


def import_pictures(
    workspace: Workspace, paths: list[Path], zone: tzinfo | None
) -> Iterator[Taken | PictureError | None]:
    """Gives for each file its time if it was added, None if it was there already, or why it was skipped."""
    for path in paths:
        try:
            yield _import_picture(workspace, path, zone)
        except PictureError as error:
            yield error


def _import_picture(workspace: Workspace, path: Path, zone: tzinfo | None) -> Taken | None:
    store = workspace.store
    try:
        status = path.stat()
    except OSError as error:
        raise PictureError(path, f"cannot be read ({error.strerror})") from error
    file = PhotoFile(path, status.st_size, status.st_mtime_ns)
    if is_imported(store, file):
        return None
    content = read_file(path)
    digest = hashlib.sha256(content).digest()
    if known := photo_with_digest(store, digest):
        note_file(store, known, file)
        return None
    picture = decode_picture(content, path)
    taken = time_taken(picture.exif_times, path, file.modified_ns // 1_000_000, zone)
    photo = index_picture(workspace, picture, taken, digest)
    with store.transaction():
        note_file(store, add_photo(store, photo), file)
    return taken


def index_picture(workspace: Workspace, picture: Picture, taken: Taken, digest: bytes) -> NewPhoto:
    thumbnail = as_jpeg(picture.image, THUMBNAIL_SIDE_PX, _THUMBNAIL_QUALITY)
    description = workspace.shared(Network).describe(picture.image)
    return NewPhoto(*taken, picture.width_px, picture.height_px, digest, thumbnail, *description)


def prepare_search(workspace: Workspace) -> None:
    """Fits what the chosen method needs, which the first search would otherwise have to."""
    album = StoredAlbum(workspace.store, 0, END_OF_TIME_MS)
    if album.photos:
        album.whitening()
        if load_settings(workspace.store, PhotoSettings).method == "paper":
            album.words()
