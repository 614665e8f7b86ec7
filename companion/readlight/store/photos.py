"""Imported photos: when each was taken, where its file is, and what is kept of it."""

import os
from pathlib import Path
from typing import Literal, NamedTuple

from readlight.clock import LATEST_MS
from readlight.store.database import Store
from readlight.store.erasing import note_deletion

GIST_DIMENSIONS = 1280
END_OF_TIME_MS = LATEST_MS + 1

TimeSource = Literal["exif", "name", "file"]

_COLUMNS = "id, t_ms, time_source, width_px, height_px"


class Photo(NamedTuple):
    id: int
    t_ms: int
    time_source: TimeSource
    width_px: int
    height_px: int


class PackedCells(NamedTuple):
    grid_rows: int
    grid_columns: int
    saliency: bytes
    cells: bytes


class NewPhoto(NamedTuple):
    t_ms: int
    time_source: TimeSource
    width_px: int
    height_px: int
    digest: bytes
    thumbnail: bytes
    gist: bytes
    cells: PackedCells


class PhotoFile(NamedTuple):
    path: Path
    size_bytes: int
    modified_ns: int


def add_photo(store: Store, photo: NewPhoto) -> int:
    """Returns its id, or that of the same file if another import was quicker."""
    with store.transaction():
        if known := photo_with_digest(store, photo.digest):
            return known
        photo_id: int = store.value(
            "INSERT INTO photos (t_ms, time_source, width_px, height_px, digest) VALUES (?, ?, ?, ?, ?) RETURNING id",
            [photo.t_ms, photo.time_source, photo.width_px, photo.height_px, photo.digest],
        )
        store.execute("INSERT INTO photo_thumbnails VALUES (?, ?)", [photo_id, photo.thumbnail])
        store.execute("INSERT INTO photo_gists VALUES (?, ?)", [photo_id, photo.gist])
        store.execute("INSERT INTO photo_cells VALUES (?, ?, ?, ?, ?)", [photo_id, *photo.cells])
    return photo_id


def photo_with_digest(store: Store, digest: bytes) -> int | None:
    photo_id: int | None = store.value("SELECT id FROM photos WHERE digest = ?", [digest])
    return photo_id


def note_file(store: Store, photo_id: int, file: PhotoFile) -> None:
    with store.transaction():
        store.execute("REPLACE INTO photo_files VALUES (?, ?, ?, ?)", [os.fsencode(file.path), *file[1:], photo_id])


def is_imported(store: Store, file: PhotoFile) -> bool:
    found = store.rows("SELECT size_bytes, modified_ns FROM photo_files WHERE path = ?", [os.fsencode(file.path)])
    return found == [file[1:]]


def files_of(store: Store, photo_id: int) -> list[PhotoFile]:
    rows = store.rows("SELECT path, size_bytes, modified_ns FROM photo_files WHERE photo_id = ?", [photo_id])
    return [PhotoFile(Path(os.fsdecode(path)), size_bytes, modified_ns) for path, size_bytes, modified_ns in rows]


def photo_by_id(store: Store, photo_id: int) -> Photo | None:
    rows = store.rows(f"SELECT {_COLUMNS} FROM photos WHERE id = ?", [photo_id])
    return Photo._make(rows[0]) if rows else None


def photos_between(store: Store, start_ms: int, end_ms: int) -> list[Photo]:
    """Oldest first. `start_ms` is included and `end_ms` is not, here and below."""
    rows = store.rows(
        f"SELECT {_COLUMNS} FROM photos WHERE t_ms >= ? AND t_ms < ? ORDER BY t_ms, id", [start_ms, end_ms]
    )
    return list(map(Photo._make, rows))


def photo_before(store: Store, t_ms: int, photo_id: int = 0) -> Photo | None:
    """The latest one before a time. An id places the limit among photos of that same time."""
    sql = f"SELECT {_COLUMNS} FROM photos WHERE (t_ms, id) < (?, ?) ORDER BY t_ms DESC, id DESC LIMIT 1"
    return next(map(Photo._make, store.rows(sql, [t_ms, photo_id])), None)


def photo_after(store: Store, t_ms: int, photo_id: int = 0) -> Photo | None:
    """The earliest one from a time on, with an id as in `photo_before`."""
    sql = f"SELECT {_COLUMNS} FROM photos WHERE (t_ms, id) > (?, ?) ORDER BY t_ms, id LIMIT 1"
    return next(map(Photo._make, store.rows(sql, [t_ms, photo_id])), None)


def start_of_latest(store: Store, count: int, end_ms: int) -> int:
    """The time from which there are `count` photos before `end_ms`, or 0 if there are fewer."""
    sql = "SELECT t_ms FROM photos WHERE t_ms < ? ORDER BY t_ms DESC LIMIT 1 OFFSET ?"
    return int(store.value(sql, [end_ms, count - 1]) or 0)


def thumbnail_of(store: Store, photo_id: int) -> bytes | None:
    jpeg: bytes | None = store.value("SELECT jpeg FROM photo_thumbnails WHERE photo_id = ?", [photo_id])
    return jpeg


def count_photos(store: Store, start_ms: int = 0, end_ms: int = END_OF_TIME_MS) -> int:
    return int(store.value("SELECT count(*) FROM photos WHERE t_ms >= ? AND t_ms < ?", [start_ms, end_ms]))


def forget_photos(store: Store, start_ms: int = 0, end_ms: int = END_OF_TIME_MS) -> int:
    """Deletes all that is kept of these photos or was fitted to them, and returns their number. Originals stay.

    Boxes drawn on them go too, and so does an object that is left with none.
    """
    with store.transaction():
        count = store.execute("DELETE FROM photos WHERE t_ms >= ? AND t_ms < ?", [start_ms, end_ms]).rowcount
        if count:
            store.execute("DELETE FROM photo_fits")
            note_deletion(store)
    return count
