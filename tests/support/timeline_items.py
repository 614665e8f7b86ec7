"""Simulated visits and photos for the timeline, stored without running any model."""

import io
import uuid
from functools import cache

import numpy as np

from readlight.demo.photos import DAY, draw_photo
from readlight.language.embeddings import pack
from readlight.store.photos import GIST_DIMENSIONS, NewPhoto, PackedCells, add_photo
from readlight.store.visits import Page, add_visit


def add_titled_visit(store, title, t_ms, site="read.example"):
    key = uuid.uuid4().hex
    return add_visit(store, key, Page(f"https://{site}/{key}", site, title), t_ms, source="import").id


def add_simulated_photo(store, scene, t_ms):
    """Photos of one scene have like gists."""
    thumbnail, look = _scene(scene)
    gist = pack(look + np.random.default_rng(t_ms).normal(0, 0.7, GIST_DIMENSIONS))
    cells = PackedCells(0, 0, b"", b"")
    return add_photo(store, NewPhoto(t_ms, "exif", 256, 192, uuid.uuid4().bytes, thumbnail, gist, cells))


@cache
def _scene(scene):
    jpeg = io.BytesIO()
    draw_photo(DAY[scene % len(DAY)], scene)[0].save(jpeg, "JPEG")
    return jpeg.getvalue(), np.random.default_rng(scene).normal(size=GIST_DIMENSIONS)
