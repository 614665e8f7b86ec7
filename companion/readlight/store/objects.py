"""Named objects, each known by the boxes drawn round it."""

from typing import NamedTuple

from readlight.errors import ReadlightError
from readlight.store.database import Store
from readlight.store.photos import Photo


class Box(NamedTuple):
    """In fractions of the upright picture."""

    x0: float
    y0: float
    x1: float
    y1: float


class StoredExample(NamedTuple):
    id: int
    photo: Photo
    box: Box
    look: bytes


class NamedObject(NamedTuple):
    id: int
    name: str
    examples: list[StoredExample]


def add_example(store: Store, name: str, photo_id: int, box: Box, look: bytes) -> int:
    """Returns the id of the named object, new if need be. A second box in one photo replaces the first."""
    with store.transaction():
        if not store.value("SELECT 1 FROM photos WHERE id = ?", [photo_id]):
            raise ReadlightError("This photo has been forgotten.")
        object_id: int = _id_of(store, name) or store.value(
            "INSERT INTO objects (name, folded_name) VALUES (?, ?) RETURNING id", [name, name.casefold()]
        )
        store.execute(
            "INSERT INTO object_examples (object_id, photo_id, x0, y0, x1, y1, look) VALUES (?, ?, ?, ?, ?, ?, ?)"
            " ON CONFLICT (object_id, photo_id) DO UPDATE SET"
            " (x0, y0, x1, y1, look) = (excluded.x0, excluded.y0, excluded.x1, excluded.y1, excluded.look)",
            [object_id, photo_id, *box, look],
        )
    return object_id


def _id_of(store: Store, name: str) -> int | None:
    object_id: int | None = store.value("SELECT id FROM objects WHERE folded_name = ?", [name.casefold()])
    return object_id


def all_objects(store: Store) -> list[NamedObject]:
    rows = store.rows("SELECT id, name FROM objects ORDER BY folded_name")
    return [NamedObject(object_id, name, _examples_of(store, object_id)) for object_id, name in rows]


def object_by_id(store: Store, object_id: int) -> NamedObject | None:
    name = store.value("SELECT name FROM objects WHERE id = ?", [object_id])
    return None if name is None else NamedObject(object_id, name, _examples_of(store, object_id))


def _examples_of(store: Store, object_id: int) -> list[StoredExample]:
    rows = store.rows(
        "SELECT e.id, p.id, t_ms, time_source, width_px, height_px, x0, y0, x1, y1, look"
        " FROM object_examples e JOIN photos p ON p.id = photo_id WHERE object_id = ? ORDER BY e.id",
        [object_id],
    )
    return [StoredExample(row[0], Photo._make(row[1:6]), Box._make(row[6:10]), row[10]) for row in rows]


def rename_object(store: Store, object_id: int, name: str) -> None:
    with store.transaction():
        if _id_of(store, name) not in (None, object_id):
            raise ReadlightError(f"Another object is already called “{name}”.")
        store.execute("UPDATE objects SET name = ?, folded_name = ? WHERE id = ?", [name, name.casefold(), object_id])


def delete_example(store: Store, object_id: int, example_id: int) -> None:
    """The object goes with its last example."""
    with store.transaction():
        store.execute("DELETE FROM object_examples WHERE id = ? AND object_id = ?", [example_id, object_id])


def delete_object(store: Store, object_id: int) -> None:
    with store.transaction():
        store.execute("DELETE FROM objects WHERE id = ?", [object_id])


def set_sighting(store: Store, object_id: int, photo_id: int, *, is_confirmed: bool) -> None:
    """An object or a photo that has gone meanwhile is passed over."""
    with store.transaction():
        store.execute(
            "INSERT OR IGNORE INTO object_sightings"
            " SELECT objects.id, photos.id FROM objects, photos WHERE objects.id = ? AND photos.id = ?"
            if is_confirmed
            else "DELETE FROM object_sightings WHERE object_id = ? AND photo_id = ?",
            [object_id, photo_id],
        )


def sightings_of(store: Store, object_id: int) -> list[Photo]:
    """Those that the user has confirmed, latest first."""
    rows = store.rows(
        "SELECT id, t_ms, time_source, width_px, height_px FROM object_sightings JOIN photos ON id = photo_id"
        " WHERE object_id = ? ORDER BY t_ms DESC, id DESC",
        [object_id],
    )
    return list(map(Photo._make, rows))
