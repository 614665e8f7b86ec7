"""The rankings that were clicked, and what was learned from them."""

import secrets
from typing import NamedTuple

import msgspec

from readlight.protocol.events import Result
from readlight.store.database import Store

_CLICKED = """
    FROM rankings JOIN searches ON searches.ranking = rankings.id JOIN result_clicks USING (visit_id)
    JOIN measured_clicks USING (visit_id, seq) WHERE ranker IN ('default', 'learned')
"""


class ClickedRanking(NamedTuple):
    """Results go by the engine's index. `positions` tells where each clicked one stood on screen, from 0."""

    t_ms: int
    query: str
    topic: str | None
    results: list[Result]
    features_json: list[str]
    positions: dict[int, int]


def count_clicked_rankings(store: Store) -> int:
    return int(store.value(f"SELECT count(DISTINCT rankings.id) {_CLICKED}"))


def count_clicks_with_heart_rate(store: Store) -> int:
    return int(store.value("SELECT count(features) FROM measured_clicks"))


def clicked_rankings(store: Store, count: int) -> list[ClickedRanking]:
    """The latest, in order of time. Going back to a result page repeats its ranking, so those clicks are merged."""
    rows = store.rows(
        "SELECT rankings.id, rankings.t_ms, searches.query, max(topic), searches.results_json,"
        f" json_group_array(json_array(result_index, position)) {_CLICKED}"
        " GROUP BY rankings.id ORDER BY rankings.t_ms DESC LIMIT ?",
        [count],
    )
    clicked = []
    for ranking, t_ms, query, topic, results_json, clicks_json in reversed(rows):
        ranked = store.rows(
            "SELECT features_json FROM ranked_results WHERE ranking = ? ORDER BY result_index", [ranking]
        )
        # Scrolling can add results to a page after it was ranked.
        results = msgspec.json.decode(results_json, type=list[Result])[: len(ranked)]
        clicks = msgspec.json.decode(clicks_json, type=list[tuple[int, int]])
        positions = {index: position for index, position in clicks if index < len(results)}
        features = [each for (each,) in ranked[: len(results)]]
        clicked.append(ClickedRanking(t_ms, query, topic, results, features, positions))
    return clicked


def claim_training(store: Store) -> str:
    """Call before reading what to learn from. Deleting a visit voids the claim."""
    claim = secrets.token_hex(8)
    with store.transaction():
        store.execute(
            "INSERT INTO learned_ranker VALUES (1, ?, NULL) ON CONFLICT DO UPDATE SET claim = excluded.claim", [claim]
        )
    return claim


def put_lesson(store: Store, claim: str, lesson_json: str) -> None:
    with store.transaction():
        store.execute("UPDATE learned_ranker SET lesson_json = ? WHERE claim = ?", [lesson_json, claim])


def lesson_json(store: Store) -> str | None:
    stored: str | None = store.value("SELECT lesson_json FROM learned_ranker")
    return stored
