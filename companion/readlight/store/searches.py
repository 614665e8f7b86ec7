"""Searches, with the engine's order, the order shown, and the clicks."""

from dataclasses import dataclass

import msgspec

from readlight.protocol.events import Result, ResultClicked, Searched
from readlight.store.database import Parameters, Store


@dataclass(frozen=True)
class ResultClick:
    t_ms: int
    index: int
    position: int


@dataclass(frozen=True)
class Search:
    visit_id: int
    t_ms: int
    engine: str
    query: str
    results: list[Result]
    order: list[int]
    outcome: str
    ranking: str
    clicks: list[ResultClick]


def query_key(query: str) -> str:
    """The same for a query typed again in another case, or with other spaces."""
    return " ".join(query.lower().split())


def put_search(store: Store, visit_id: int, event: Searched) -> None:
    with store.transaction():
        store.execute(
            "INSERT INTO searches VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (visit_id) DO UPDATE SET"
            " results_json = excluded.results_json, order_json = excluded.order_json, outcome = excluded.outcome,"
            " ranking = excluded.ranking, query_key = iif(query = excluded.query, excluded.query_key, query_key)",
            [
                visit_id,
                event.t_ms,
                event.engine,
                event.query,
                msgspec.json.encode(event.results).decode(),
                msgspec.json.encode(event.order).decode(),
                event.outcome,
                event.ranking,
                query_key(event.query),
            ],
        )


def add_result_click(store: Store, visit_id: int, event: ResultClicked, position: int) -> None:
    with store.transaction():
        store.execute(
            "INSERT INTO result_clicks VALUES (?, ?, ?, ?, ?)", [visit_id, event.seq, event.t_ms, event.index, position]
        )


def clear_result_clicks(store: Store, visit_id: int) -> None:
    with store.transaction():
        store.execute("DELETE FROM result_clicks WHERE visit_id = ?", [visit_id])


def search_of_visit(store: Store, visit_id: int) -> Search | None:
    return next(iter(_select(store, "WHERE visit_id = ?", [visit_id])), None)


def recent_searches(store: Store, count: int) -> list[Search]:
    return _select(store, "ORDER BY t_ms DESC LIMIT ?", [count])


def searches_between(store: Store, start_ms: int, end_ms: int) -> list[Search]:
    return _select(store, "WHERE t_ms BETWEEN ? AND ? ORDER BY t_ms", [start_ms, end_ms])


def _select(store: Store, clauses: str, parameters: Parameters) -> list[Search]:
    rows = store.rows(
        f"SELECT visit_id, t_ms, engine, query, results_json, order_json, outcome, ranking FROM searches {clauses}",
        parameters,
    )
    return [
        Search(
            visit_id,
            t_ms,
            engine,
            query,
            msgspec.json.decode(results, type=list[Result]),
            msgspec.json.decode(order, type=list[int]),
            outcome,
            ranking,
            _clicks(store, visit_id),
        )
        for visit_id, t_ms, engine, query, results, order, outcome, ranking in rows
    ]


def _clicks(store: Store, visit_id: int) -> list[ResultClick]:
    rows = store.rows(
        "SELECT t_ms, result_index, position FROM result_clicks WHERE visit_id = ? ORDER BY seq", [visit_id]
    )
    return [ResultClick(*row) for row in rows]
