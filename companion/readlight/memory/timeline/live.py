"""Sizes for the strip that a person has open. Nothing of their trail is stored."""

from collections.abc import Sequence

from readlight.memory.timeline.content import content_features, photo_vectors, visit_vectors
from readlight.memory.timeline.inference import (
    PAPER_DIMENSION,
    Task,
    Trail,
    choose_dimension,
    evidence_of,
    map_relevance,
    mean_relevance,
    sizes_of,
)
from readlight.memory.timeline.model import Posterior
from readlight.memory.timeline.movement import Floats
from readlight.memory.timeline.strip import Kind
from readlight.settings import load_settings
from readlight.settings.timeline import TimelineSettings
from readlight.store.database import Store
from readlight.store.timeline import photo_gists, visit_contents
from readlight.workspace import Workspace

Key = tuple[Kind, int]


class _LatestStrip:
    """Spares each click the work on content. Threads only ever replace the pair whole."""

    known: tuple[list[Key], Floats] | None = None


def stored_content(store: Store, keys: Sequence[Key]) -> Floats:
    """An item that was forgotten since the strip was drawn has no features."""
    visits = visit_contents(store, [number for kind, number in keys if kind == "visit"])
    photos = photo_gists(store, [number for kind, number in keys if kind == "photo"])
    at_visits = {at: visits[number] for at, (kind, number) in enumerate(keys) if kind == "visit" and number in visits}
    at_photos = {at: photos[number] for at, (kind, number) in enumerate(keys) if kind == "photo" and number in photos}
    kinds = [
        (list(at_visits), visit_vectors(list(at_visits.values()))),
        (list(at_photos), photo_vectors(list(at_photos.values()))),
    ]
    return content_features(len(keys), kinds)


def estimate_sizes(task: Task, settings: TimelineSettings, *, sampled: bool) -> Floats:
    """From the MAP estimate, which is quick, or from the sampler."""
    if not settings.use_movement:
        task = Task(task.content, Trail(task.trail.clicks))
    estimate = mean_relevance if sampled else map_relevance
    dimension = settings.dimension or (choose_dimension([task]) if sampled else PAPER_DIMENSION)
    evidence = evidence_of(task)
    return sizes_of(estimate(Posterior(evidence, dimension)), evidence.clicks)


def strip_sizes(workspace: Workspace, keys: list[Key], trail: Trail, *, sampled: bool = False) -> list[float]:
    """A page asks with no clicks as it opens. That reads the content afresh and loads what the first click needs."""
    latest = workspace.shared(_LatestStrip)
    known = latest.known
    if known is None or known[0] != keys or not trail.clicks:
        known = latest.known = keys, stored_content(workspace.store, keys)
    sizes = estimate_sizes(Task(known[1], trail), load_settings(workspace.store, TimelineSettings), sampled=sampled)
    return [round(size, 2) for size in sizes.tolist()]
