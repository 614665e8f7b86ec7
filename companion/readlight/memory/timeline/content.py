"""The content features f. The paper's were tags set by hand; these come from the photo and text encoders."""

import zlib
from collections.abc import Sequence

import numpy as np

from readlight.language.embeddings import DIMENSIONS, Vector, unit
from readlight.language.gists import NO_VECTOR, Gist, vectors_of
from readlight.memory.timeline.movement import Floats
from readlight.store.photos import GIST_DIMENSIONS
from readlight.store.timeline import VisitContent

COMPONENTS = 32
_TERM_BUCKETS, _SITE_BUCKETS = 1024, 256
_SITE_WEIGHT = 0.5
_KIND_WEIGHT = 0.3
_SPARE_COMPONENTS, _POWER_ITERATIONS = 8, 2


def photo_vectors(gists: Sequence[bytes]) -> Vector:
    return unit(np.frombuffer(b"".join(gists), np.int8).reshape(-1, GIST_DIMENSIONS))


def visit_vectors(visits: Sequence[VisitContent]) -> Vector:
    """Meaning, terms and site side by side. The title's terms stand in for a page that has no gist."""
    unread = {title: Gist.of_terms(title) for title in {visit.title for visit in visits if visit.terms is None}}
    gists = [unread[v.title] if v.terms is None else Gist(v.vector or NO_VECTOR, v.terms) for v in visits]
    vectors = np.zeros((len(visits), DIMENSIONS + _TERM_BUCKETS + _SITE_BUCKETS), np.float32)
    vectors[:, :DIMENSIONS] = vectors_of(gists)
    for vector, visit, gist in zip(vectors, visits, gists, strict=True):
        terms = gist.unpacked_terms()
        vector[DIMENSIONS + terms["key"] % _TERM_BUCKETS] = terms["weight"]
        vector[-1 - zlib.crc32(visit.site.encode()) % _SITE_BUCKETS] = _SITE_WEIGHT
    return unit(vectors)


def principal_features(vectors: Vector) -> Vector:
    """How each row differs from the rest: its leading principal components, scaled to length 1.

    They are found by randomised subspace iteration, whose time is linear in the number of rows.
    """
    centred = vectors - vectors.mean(axis=0)
    basis = np.random.default_rng(0).standard_normal((len(centred), COMPONENTS + _SPARE_COMPONENTS), np.float32)
    for _ in range(1 + _POWER_ITERATIONS):
        basis = np.linalg.qr(centred @ (centred.T @ basis)).Q.astype(np.float32)
    left, strengths, _ = np.linalg.svd(basis.T @ centred, full_matrices=False)
    components = (basis @ left * strengths)[:, :COMPONENTS]
    # The floor keeps rounding error from becoming a feature where all rows are alike.
    features: Vector = components / np.maximum(np.linalg.norm(components, axis=1, keepdims=True), 0.01)
    return features


def content_features(count: int, kinds: Sequence[tuple[Sequence[int], Vector]]) -> Floats:
    """A row for each of `count` items, from the positions and vectors of each kind. An item of no kind has zeros.

    Each kind has its own columns, and one more that marks the kind itself.
    """
    blocks = [np.zeros((count, 0))]
    for positions, vectors in kinds:
        if positions:
            features = principal_features(vectors)
            block = np.zeros((count, features.shape[1] + 1))
            block[positions, :-1], block[positions, -1] = features, _KIND_WEIGHT
            blocks.append(block)
    return np.hstack(blocks)
