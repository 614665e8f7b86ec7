"""A panel's model in a home: loaded, removed, and asked about a search. A running companion follows the file."""

import logging
import threading
from collections.abc import Sequence
from pathlib import Path

import msgspec

from readlight.errors import ReadlightError
from readlight.home import Home, write_private
from readlight.language.gists import Gister
from readlight.protocol.events import Result
from readlight.ranking.panel.columns import LEADING_RESULTS, listing_of, table_of
from readlight.ranking.panel.forest import Forest
from readlight.ranking.panel.model import PanelModel, read_model
from readlight.ranking.panel.moves import MOST_PLACES, pulls_of
from readlight.ranking.topics import heart_rate_counts
from readlight.workspace import Workspace

_log = logging.getLogger(__name__)


def model_path(home: Home) -> Path:
    return home.folder / "panel-model.json"


def load_model(home: Home, path: Path) -> PanelModel:
    """Replaces the one that the home had, unless the new one is refused."""
    model = read_model(path)
    write_private(model_path(home.create()), msgspec.json.encode(model))
    return model


def loaded_model(home: Home) -> PanelModel | None:
    return read_model(model_path(home)) if model_path(home).exists() else None


def remove_model(home: Home) -> bool:
    """False if there was none."""
    try:
        model_path(home).unlink()
    except FileNotFoundError:
        return False
    return True


def describe_model(model: PanelModel) -> str:
    origin = model.origin
    lines = [
        f"A model from {origin.people:,} {'simulated participants' if origin.simulated else 'people'} is loaded. "
        f"It uses their clicks{' and heart rate' if model.pulse_by else ''}.",
        f"It moves a result by {MOST_PLACES} places at most, under the default ranker. Health and news searches are "
        "left alone unless the settings allow heart rate on them.",
        f"By its own account, it took nDCG@5 from {origin.engine_ndcg:.3f} to {origin.moved_ndcg:.3f} on "
        f"{origin.test_queries:,} test queries.",
    ]
    if origin.moved_ndcg <= origin.engine_ndcg:
        lines.append("That is no better than the engine. `readlight panel remove` takes it out.")
    return "\n".join(lines)


def panel_pulls(workspace: Workspace, query: str, results: Sequence[Result], strength: float) -> list[float]:
    """How the home's panel model, if it has one, would move the leading results."""
    ranker = workspace.shared(_Latest).ranker(model_path(workspace.home))
    pulls = ranker.pulls(query, results, strength) if ranker else []
    # The topic is asked last, because it may take the language model.
    return pulls if any(pulls) and heart_rate_counts(workspace.store, query, results, workspace.shared(Gister)) else []


class _Ranker:
    def __init__(self, model: PanelModel) -> None:
        self._forest, self._lookups, self._pulse_by = Forest(model.trees), model.lookups(), model.pulse_by

    def pulls(self, query: str, results: Sequence[Result], strength: float) -> list[float]:
        table = table_of(listing_of(query, results[:LEADING_RESULTS]), self._lookups, self._pulse_by)
        return pulls_of(table, self._forest.scores(table), strength)


class _Latest:
    """Reads the file once for each time that it changes."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._stamp: tuple[int, ...] = ()
        self._ranker: _Ranker | None = None

    def ranker(self, path: Path) -> _Ranker | None:
        with self._lock:
            try:
                status = path.stat()
            except FileNotFoundError:
                self._stamp, self._ranker = (), None
                return None
            stamp = (status.st_ino, status.st_size, status.st_mtime_ns)
            if stamp != self._stamp:
                self._stamp, self._ranker = stamp, None
                try:
                    self._ranker = _Ranker(read_model(path))
                except ReadlightError as error:
                    _log.warning("Ranking goes on without the panel's model. %s", error)
            return self._ranker
