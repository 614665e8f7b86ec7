"""Rankings that were given out: enough to explain them later, and to learn from the clicks on them."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from readlight.clock import DAY_MS
from readlight.store.database import Store
from readlight.store.held import not_held
from readlight.store.past_searches import first_visit_of

Team = Literal["ours", "engine"]

# Of a result's title, and of its snippet.
KEPT_CHARS = 300
# Rankings that no recorded search refers to.
UNRECORDED = "NOT is_settled AND NOT EXISTS (SELECT 1 FROM searches WHERE ranking = rankings.id)"


class RankedResult(NamedTuple):
    site: str
    title: str
    snippet: str
    team: Team | None
    features_json: str
    reasons_json: str


class RankingRecord(NamedTuple):
    id: str
    t_ms: int
    ranker: str
    results: Sequence[RankedResult]


class Reason(NamedTuple):
    text: str
    title: str
    url: str
    read_ms: int


def add_ranking(store: Store, record: RankingRecord) -> None:
    """Also drops those over a day old that no recorded search refers to, such as a script's.

    Storing one again changes nothing, and one whose time was forgotten while it waited is not stored.
    """
    with store.transaction():
        old = [record.t_ms - DAY_MS]
        store.execute(f"DELETE FROM rankings WHERE {UNRECORDED} AND t_ms < ?", old)
        store.execute("UPDATE rankings SET is_settled = 1 WHERE NOT is_settled AND t_ms < ?", old)
        added = store.execute(
            "INSERT OR IGNORE INTO rankings SELECT :id, :t_ms, :ranker, :is_interleaved, 0"
            " WHERE NOT EXISTS (SELECT 1 FROM forgotten_spans WHERE :t_ms BETWEEN start_ms AND end_ms)",
            record._asdict() | {"is_interleaved": any(result.team for result in record.results)},
        )
        if added.rowcount:
            rows = [(record.id, index, *result) for index, result in enumerate(record.results)]
            store.execute_many("INSERT INTO ranked_results VALUES (?, ?, ?, ?, ?, ?, ?, ?)", rows)


def ranked_result(store: Store, ranking: str, index: int) -> RankedResult | None:
    rows = store.rows(
        "SELECT site, title, snippet, team, features_json, reasons_json FROM ranked_results"
        " WHERE ranking = ? AND result_index = ?",
        [ranking, index],
    )
    return RankedResult(*rows[0]) if rows else None


def reasons_of(store: Store, result: RankedResult, read_s: float) -> list[Reason]:
    """Those of its passages that are still in the history, each with the time it was last read for `read_s`."""
    rows = store.rows(
        "SELECT text, title, url, ("
        "   SELECT coalesce(read_ms, end_ms) FROM visit_passages JOIN visits ON visits.id = visit_id"
        "   WHERE passage_id = passages.id"
        "   ORDER BY min(iif(derived_changes < changes, (end_ms - start_ms) / 1000, dwell_s), ?) DESC, 1 DESC LIMIT 1"
        ") FROM json_each(?) AS reason JOIN passages ON passages.id = reason.value"
        " JOIN pages ON pages.id = passages.page_id"
        f" WHERE {not_held()} ORDER BY reason.key",
        [read_s, result.reasons_json],
    )
    return list(map(Reason._make, rows))


def clicks_by_team(store: Store) -> list[tuple[int, int]]:
    """For each interleaved search that was clicked: how many of our results, and of the engine's.

    Going back repeats a ranking and reloading brings a new one, but neither is an independent trial.
    """
    rows = store.rows(
        """
        SELECT min(visit_id), count(DISTINCT result_index) FILTER (WHERE team = 'ours'),
            count(DISTINCT result_index) FILTER (WHERE team = 'engine')
        FROM rankings INDEXED BY rankings_interleaved CROSS JOIN searches ON searches.ranking = rankings.id
        JOIN result_clicks USING (visit_id) JOIN ranked_results USING (ranking, result_index)
        WHERE is_interleaved AND outcome = 'ranked' GROUP BY rankings.id
        """
    )
    clicks: dict[int, tuple[int, int]] = {}
    for visit_id, ours, engines in rows:
        earlier = clicks.get(search := first_visit_of(store, visit_id), (0, 0))
        clicks[search] = earlier[0] + ours, earlier[1] + engines
    return list(clicks.values())
