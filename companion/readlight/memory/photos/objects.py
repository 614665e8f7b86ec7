"""Marking an object in the imported photos, and asking where it was last seen."""

import unicodedata
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from readlight.errors import ReadlightError
from readlight.memory.photos.finding import Example, find
from readlight.memory.photos.network import Network
from readlight.memory.photos.pictures import WORKING_SIDE_PX, PictureError, as_jpeg, decode_picture, open_picture
from readlight.memory.photos.stored import StoredAlbum
from readlight.memory.photos.temporal import visual_order
from readlight.settings import load_settings
from readlight.settings.photos import PhotoSettings
from readlight.store.database import Store
from readlight.store.objects import Box, NamedObject, add_example
from readlight.store.photo_index import cells_of
from readlight.store.photos import Photo, files_of, thumbnail_of
from readlight.workspace import Workspace

if TYPE_CHECKING:
    from PIL.Image import Image

MAX_NAME_CHARS = 80
MIN_BOX_SIDE = 0.02
_SHOWN = 9
_LARGE_QUALITY = 85


class Place(NamedTuple):
    """A photo, and the x and y in it of the best match as fractions, if the method gives one."""

    photo: Photo
    spot: tuple[float, float] | None
    is_marked: bool


class Answer(NamedTuple):
    """If the object was seen, `places` begin with the last sighting. If not, they are the closest matches."""

    is_seen: bool
    places: list[Place]
    searched: int


def object_name(text: str) -> str:
    name = " ".join(unicodedata.normalize("NFC", text).replace("\0", " ").split())
    if not 0 < len(name) <= MAX_NAME_CHARS:
        raise ReadlightError(f"Give the object a name of 1 to {MAX_NAME_CHARS} characters.")
    return name


def mark_object(workspace: Workspace, name: str, photo_id: int, box: Box) -> int:
    """Returns the object's id. A name that is already in use adds an example to that object."""
    name = object_name(name)
    if not all(0 <= edge <= 1 for edge in box) or round(min(box.x1 - box.x0, box.y1 - box.y0), 6) < MIN_BOX_SIDE:
        raise ReadlightError(f"Draw a box inside the photo, at least {MIN_BOX_SIDE:.0%} of its width and its height.")
    look = workspace.shared(Network).look_of(_best_copy(workspace.store, photo_id), box)
    return add_example(workspace.store, name, photo_id, box, look.astype("<f4").tobytes())


def last_seen(workspace: Workspace, sought: NamedObject, start_ms: int, end_ms: int) -> Answer:
    store = workspace.store
    album = StoredAlbum(store, start_ms, end_ms)
    examples = examples_of(store, sought, album)
    (order, likely), scores, spots = find(album, examples, load_settings(store, PhotoSettings))
    boxes = {example.index_in_album: example.box for example in examples}

    def place(index: int) -> Place:
        if box := boxes.get(index):
            return Place(album.photos[index], ((box.x0 + box.x1) / 2, (box.y0 + box.y1) / 2), True)
        return Place(album.photos[index], None if spots is None else tuple(spots[index].tolist()), False)

    shown = order[:likely] if likely else visual_order(scores)[:4]
    return Answer(likely > 0, [place(index) for index in shown[:_SHOWN].tolist()], len(album.photos))


def examples_of(store: Store, sought: NamedObject, album: StoredAlbum) -> list[Example]:
    indices = {photo.id: index for index, photo in enumerate(album.photos)}
    return [
        Example(cells_of(store, photo.id), box, np.frombuffer(look, "<f4"), indices.get(photo.id))
        for _, photo, box, look in sought.examples
    ]


def large_jpeg(workspace: Workspace, photo_id: int) -> bytes:
    return as_jpeg(_best_copy(workspace.store, photo_id), WORKING_SIDE_PX, _LARGE_QUALITY)


def _best_copy(store: Store, photo_id: int) -> "Image":
    """The original if it is still as it was imported, and otherwise the thumbnail: cameras get unplugged."""
    for file in files_of(store, photo_id):
        with suppress(OSError, PictureError):
            status = file.path.stat()
            if (status.st_size, status.st_mtime_ns) == (file.size_bytes, file.modified_ns):
                return open_picture(file.path).image
    thumbnail = thumbnail_of(store, photo_id)
    if thumbnail is None:
        raise ReadlightError("This photo has been forgotten.")
    return decode_picture(thumbnail, Path("thumbnail")).image
