"""Gaze calibrations, their measured accuracy, and the reader's resting face."""

from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import asdict

from readlight.protocol.events import Screen
from readlight.store.database import Store

# Browsers round a screen's size, and tell its place only as that of the area which a dock leaves free.
_SIZE_TOLERANCE, _PLACE_TOLERANCE = 0.01, 0.15


class Accuracy(Struct, frozen=True):
    """Measured on `dots` fresh dots. `precision_deg` is the root mean square of the steps from frame to frame."""

    error_mm: float
    error_deg: float
    precision_deg: float
    distance_mm: float
    dots: int


class Check(NamedTuple):
    t_ms: int
    accuracy: Accuracy


class Calibration(NamedTuple):
    """`clicks` counts the clicks, selections and keys learned from since the last check, if there was one."""

    id: int
    camera: str
    screen: Screen
    model_json: str
    clicks: int
    check: Check | None


def all_calibrations(store: Store) -> list[Calibration]:
    rows = store.rows(
        "SELECT id, camera, model, clicks, left_screen_px, top_screen_px, width_screen_px, height_screen_px"
        " FROM calibrations ORDER BY id"
    )
    return [
        Calibration(id_, camera, Screen(*screen), model, clicks, _last_check(store, id_))
        for id_, camera, model, clicks, *screen in rows
    ]


def calibration_of(store: Store, camera: str, screen: Screen) -> Calibration | None:
    return next((c for c in all_calibrations(store) if c.camera == camera and _same_screen(c.screen, screen)), None)


def save_checked(store: Store, camera: str, screen: Screen, model_json: str, t_ms: int, accuracy: Accuracy) -> None:
    with store.transaction():
        id_ = _save(store, camera, screen, model_json)
        store.execute("UPDATE calibrations SET clicks = 0 WHERE id = ?", [id_])
        store.db.table("calibration_checks").insert({"calibration_id": id_, "t_ms": t_ms} | asdict(accuracy))


def save_after_click(store: Store, camera: str, screen: Screen, model_json: str) -> None:
    with store.transaction():
        id_ = _save(store, camera, screen, model_json)
        store.execute("UPDATE calibrations SET clicks = clicks + 1 WHERE id = ?", [id_])


def save_model(store: Store, camera: str, screen: Screen, model_json: str) -> None:
    with store.transaction():
        _save(store, camera, screen, model_json)


def delete_calibration(store: Store, calibration_id: int) -> None:
    with store.transaction():
        store.execute("DELETE FROM calibrations WHERE id = ?", [calibration_id])


def rename_camera(store: Store, old: str, new: str) -> None:
    """Nothing that is already kept under the new name is displaced."""
    for table in "calibrations", "resting_faces":
        known = {camera for (camera,) in store.rows(f"SELECT camera FROM {table}")}
        if old in known and new not in known:
            with store.transaction():
                store.execute(f"UPDATE {table} SET camera = ? WHERE camera = ?", [new, old])


def resting_face(store: Store, camera: str) -> str | None:
    cues_json: str | None = store.value("SELECT cues FROM resting_faces WHERE camera = ?", [camera])
    return cues_json


def save_resting_face(store: Store, camera: str, cues_json: str) -> None:
    with store.transaction():
        store.execute("INSERT OR REPLACE INTO resting_faces VALUES (?, ?)", [camera, cues_json])


def _same_screen(a: Screen, b: Screen) -> bool:
    width, height = a.width_screen_px, a.height_screen_px
    resized = max(abs(b.width_screen_px / width - 1), abs(b.height_screen_px / height - 1))
    moved = max(abs(a.left_screen_px - b.left_screen_px) / width, abs(a.top_screen_px - b.top_screen_px) / height)
    return resized <= _SIZE_TOLERANCE and moved <= _PLACE_TOLERANCE


def _save(store: Store, camera: str, screen: Screen, model_json: str) -> int:
    if found := calibration_of(store, camera, screen):
        store.execute("UPDATE calibrations SET model = ? WHERE id = ?", [model_json, found.id])
        return found.id
    store.db.table("calibrations").insert({"camera": camera, "model": model_json} | asdict(screen))
    return int(store.value("SELECT max(id) FROM calibrations"))


def _last_check(store: Store, calibration_id: int) -> Check | None:
    rows = store.rows(
        "SELECT t_ms, error_mm, error_deg, precision_deg, distance_mm, dots FROM calibration_checks"
        " WHERE calibration_id = ? ORDER BY t_ms DESC, id DESC LIMIT 1",
        [calibration_id],
    )
    return Check(rows[0][0], Accuracy(*rows[0][1:])) if rows else None
