"""A simulated day from a wearable camera: drawn rooms, and a red mug that is carried from one to another."""

import hashlib
import random
from typing import TYPE_CHECKING, NamedTuple

from readlight.clock import now_ms
from readlight.memory.photos.importing import index_picture, prepare_search
from readlight.memory.photos.objects import mark_object
from readlight.memory.photos.pictures import Picture
from readlight.memory.photos.times import Taken
from readlight.store.objects import Box
from readlight.store.photos import add_photo
from readlight.workspace import Workspace

if TYPE_CHECKING:
    from PIL.Image import Image
    from PIL.ImageDraw import ImageDraw

WIDTH_PX, HEIGHT_PX = 256, 192
PHOTOS_PER_SCENE = 4
# Drawn larger and then reduced, which smooths the edges.
_ZOOM = 3
_HORIZON = 115
_SCENE_MS, _PHOTO_MS = 55 * 60_000, 60_000


class Scene(NamedTuple):
    wall: str
    ground: str
    things: tuple[str, ...]


DAY = (
    Scene("#efe3c8", "#b98a5a", ("window", "mug", "plant")),
    Scene("#bfe0f5", "#8d9299", ("tree", "house", "tree")),
    Scene("#dfe5ec", "#d9c7a3", ("screen", "books", "mug")),
    Scene("#c9e6f7", "#7fb069", ("tree", "tree", "house")),
    Scene("#d7e4d2", "#7a5c44", ("mug", "window", "books")),
    Scene("#dfe5ec", "#d9c7a3", ("screen", "plant", "books")),
    Scene("#f4d9b0", "#8d9299", ("house", "tree", "house")),
)
# The mug is marked in the first two scenes that show it, and is to be found in the third.
_MARKED_PHOTOS = (0, 2, 2 * PHOTOS_PER_SCENE)

# Shapes as kind, colour and corners, from the middle of the thing's foot.
_THINGS: dict[str, list[tuple[str, str, tuple[int, ...]]]] = {
    "mug": [
        ("ring", "#c62f2a", (8, -34, 30, -10)),
        ("block", "#d8362f", (-18, -42, 16, 0)),
        ("oval", "#5a1d16", (-17, -46, 15, -37)),
        ("oval", "#fff4e0", (-9, -28, 7, -12)),
    ],
    "plant": [
        ("oval", "#3f8f4f", (-24, -66, 0, -22)),
        ("oval", "#57a863", (-4, -76, 22, -22)),
        ("block", "#e8e2d6", (-14, -26, 14, 0)),
    ],
    "books": [
        ("block", "#35608f", (-28, -12, 28, 0)),
        ("block", "#e0b23c", (-24, -23, 26, -12)),
        ("block", "#4d7d68", (-27, -32, 20, -23)),
    ],
    "screen": [
        ("block", "#555b66", (-6, -22, 6, 0)),
        ("block", "#262b35", (-38, -76, 38, -20)),
        ("block", "#8fb8e0", (-34, -72, 34, -25)),
    ],
    "window": [
        ("block", "#ffffff", (-32, -128, 32, -56)),
        ("block", "#a9d6f2", (-28, -124, -2, -60)),
        ("block", "#a9d6f2", (2, -124, 28, -60)),
    ],
    "tree": [("block", "#6b4a2f", (-5, -60, 5, 0)), ("oval", "#3c7d46", (-32, -118, 32, -48))],
    "house": [
        ("block", "#d8cdb8", (-34, -96, 34, -14)),
        ("roof", "#5d6470", (-40, -96, 0, -126, 40, -96)),
        ("block", "#53708c", (-24, -82, -6, -60)),
        ("block", "#53708c", (6, -52, 24, -14)),
    ],
}
_MUG_CORNERS = (-20, -48, 32, 2)


def draw_photo(scene: Scene, seed: int) -> tuple["Image", Box | None]:
    """One view of a scene, and where the mug is in it."""
    from PIL import Image, ImageDraw

    rng = random.Random(seed)
    image = Image.new("RGB", (WIDTH_PX * _ZOOM, HEIGHT_PX * _ZOOM), scene.wall)
    pen = ImageDraw.Draw(image)
    pan, tilt, size = rng.uniform(-12, 12), rng.uniform(-8, 12), rng.uniform(0.9, 1.1)
    pen.rectangle((0, (_HORIZON + tilt) * _ZOOM, image.width, image.height), scene.ground)
    mug = None
    for place, thing in enumerate(scene.things):
        foot = (48 + 78 * place + pan, _HORIZON + 32 + tilt)
        for kind, colour, corners in _THINGS[thing]:
            _draw_shape(pen, kind, colour, _placed(corners, foot, size))
        if thing == "mug":
            edges = _placed(_MUG_CORNERS, foot, size)
            mug = Box._make(edge / side for edge, side in zip(edges, image.size * 2, strict=True))
    return image.reduce(_ZOOM), mug


def _placed(corners: tuple[int, ...], foot: tuple[float, float], size: float) -> list[float]:
    return [(foot[index % 2] + offset * size) * _ZOOM for index, offset in enumerate(corners)]


def _draw_shape(pen: "ImageDraw", kind: str, colour: str, points: list[float]) -> None:
    if kind == "block":
        pen.rounded_rectangle(points, 2 * _ZOOM, colour)
    elif kind == "oval":
        pen.ellipse(points, colour)
    elif kind == "ring":
        pen.ellipse(points, outline=colour, width=5 * _ZOOM)
    else:
        pen.polygon(points, colour)


def add_demo_photos(workspace: Workspace) -> None:
    """Indexes the day, which ends shortly before now, and marks the mug."""
    start_ms = now_ms() - len(DAY) * _SCENE_MS
    for number in range(len(DAY) * PHOTOS_PER_SCENE):
        scene, view = divmod(number, PHOTOS_PER_SCENE)
        image, mug = draw_photo(DAY[scene], number)
        taken = Taken(start_ms + scene * _SCENE_MS + view * _PHOTO_MS, "exif")
        digest = hashlib.sha256(image.tobytes()).digest()
        photo_id = add_photo(workspace.store, index_picture(workspace, Picture(image, *image.size, []), taken, digest))
        if mug and number in _MARKED_PHOTOS:
            mark_object(workspace, "Red mug", photo_id, mug)
    prepare_search(workspace)
