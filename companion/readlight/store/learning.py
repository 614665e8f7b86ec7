"""The rankings that were clicked, and what was learned from them."""

import secrets
from typing import NamedTuple

import msgspec

from readlight.protocol.events import Result
from readlight.store.database import Store


class ClickedRanking(NamedTuple):
    """Results go by the engine's index. `is_everyday` once it is known not to be a health or news search."""

    t_ms: int
    query: str
    is_everyday: bool
    results: list[Result]
    features_json: list[str]
    shown: list[int]
    clicked: list[int]


def count_clicks(store: Store) -> tuple[int, int, int]:
    """All clicks on results, those that are measured, and those that have a heart rate."""
    counts: tuple[int, int, int] = store.rows(
        "SELECT (SELECT count(*) FROM result_clicks), (SELECT count(*) FROM measured_clicks),"
        " (SELECT count(*) FROM measured_clicks WHERE features IS NOT NULL)"
    )[0]
    return counts


def clicked_rankings(store: Store, count: int) -> list[ClickedRanking]:
    """The latest, in order of time. Going back to a result page repeats its ranking, so those clicks are merged."""
    rows = store.rows(
        """
        SELECT rankings.id, rankings.t_ms, searches.query, count(window_s) > 0 AND count(topic) = 0,
            results_json, order_json, json_group_array(DISTINCT result_index)
        FROM (
            SELECT * FROM rankings WHERE ranker IN ('default', 'learned') AND EXISTS (
                SELECT 1 FROM searches JOIN result_clicks USING (visit_id) WHERE ranking = rankings.id
            ) ORDER BY t_ms DESC LIMIT ?
        ) AS rankings
        JOIN searches ON searches.ranking = rankings.id JOIN result_clicks USING (visit_id)
        LEFT JOIN measured_clicks USING (visit_id, seq) GROUP BY rankings.id ORDER BY rankings.t_ms
        """,
        [count],
    )
    found = []
    for ranking, t_ms, query, is_everyday, results_json, order_json, clicks_json in rows:
        ranked = store.rows(
            "SELECT features_json FROM ranked_results WHERE ranking = ? ORDER BY result_index", [ranking]
        )
        # Scrolling can add results to a page after it was ranked.
        results = msgspec.json.decode(results_json, type=list[Result])[: len(ranked)]
        features = [each for (each,) in ranked[: len(results)]]
        shown, clicked = (msgspec.json.decode(each, type=list[int]) for each in (order_json, clicks_json))
        # A click on a page that was since forgotten teaches nothing.
        clicked = [index for index in clicked if index < len(results) and results[index].url]
        found.append(ClickedRanking(t_ms, query, bool(is_everyday), results, features, shown, clicked))
    return found


def claim_training(store: Store) -> str:
    """Call before reading what to learn from. Deleting a visit voids the claim."""
    claim = secrets.token_hex(8)
    with store.transaction():
        store.execute(
            "INSERT INTO learned_ranker VALUES (1, ?, NULL) ON CONFLICT DO UPDATE SET claim = excluded.claim", [claim]
        )
    return claim


def put_ranker(store: Store, claim: str, encoded: str) -> None:
    with store.transaction():
        store.execute("UPDATE learned_ranker SET lesson_json = ? WHERE claim = ?", [encoded, claim])


def ranker_json(store: Store) -> str | None:
    stored: str | None = store.value("SELECT lesson_json FROM learned_ranker")
    return stored
