"""How each engine's result pages have been parsing."""

from dataclasses import dataclass

from readlight.store.database import Store
from readlight.store.past_searches import VISIT_BEFORE

# Coming back to a search counts again only if the page parsed before and not now, or the other way round.
_IS_NEWS = f"""(outcome = 'unparsed') IS NOT (
    SELECT outcome = 'unparsed' FROM searches AS earlier WHERE earlier.visit_id = {VISIT_BEFORE}
)"""


@dataclass(frozen=True)
class EngineRecord:
    searches: int
    unparsed: int
    latest_parsed_ms: int | None
    latest_unparsed_ms: int | None

    @property
    def is_failing(self) -> bool:
        return (self.latest_unparsed_ms or 0) > (self.latest_parsed_ms or 0)


@dataclass(frozen=True)
class UnparsedPage:
    t_ms: int
    engine: str
    query: str


def engine_records(store: Store, since_ms: int) -> dict[str, EngineRecord]:
    rows = store.rows(
        f"""
        SELECT engine, count(*) FILTER (WHERE {_IS_NEWS}), count(*) FILTER (WHERE outcome = 'unparsed' AND {_IS_NEWS}),
            max(t_ms) FILTER (WHERE outcome != 'unparsed'), max(t_ms) FILTER (WHERE outcome = 'unparsed')
        FROM searches WHERE t_ms >= ? GROUP BY engine
        """,
        [since_ms],
    )
    return {engine: EngineRecord(*figures) for engine, *figures in rows}


def unparsed_pages(store: Store, since_ms: int, count: int) -> list[UnparsedPage]:
    rows = store.rows(
        f"SELECT t_ms, engine, query FROM searches WHERE t_ms >= ? AND outcome = 'unparsed' AND {_IS_NEWS}"
        " ORDER BY t_ms DESC LIMIT ?",
        [since_ms, count],
    )
    return [UnparsedPage(*row) for row in rows]
