"""Team-draft interleaving: a blind comparison of our order with the engine's, judged by the user's own clicks."""

import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from readlight.ranking.metrics import wilson_interval
from readlight.store.rankings import Team


def team_draft(ours: Sequence[int], engine: Sequence[int], rng: random.Random) -> tuple[list[int], dict[int, Team]]:
    """The mixed order, and who picked each result. In every round a coin says which side picks first.

    A result that both sides would pick next belongs to neither, since a click on it tells nothing about them.
    """
    waiting: dict[Team, list[int]] = {"ours": list(ours), "engine": list(engine)}
    order: list[int] = []
    teams: dict[int, Team] = {}
    while waiting["ours"]:
        is_agreed = waiting["ours"][0] == waiting["engine"][0]
        for team in rng.sample(list(waiting), 1 if is_agreed else 2):
            pick = waiting[team][0]
            order.append(pick)
            for remaining in waiting.values():
                remaining.remove(pick)
            if not is_agreed:
                teams[pick] = team
    return order, teams


@dataclass(frozen=True)
class Comparison:
    """Searches that each side won, by having more of its results clicked."""

    our_wins: int
    engine_wins: int
    ties: int

    @property
    def interval(self) -> tuple[float, float]:
        """Where our true share of the wins lies, with 95 % confidence."""
        return wilson_interval(self.our_wins, self.our_wins + self.engine_wins)

    @property
    def winner(self) -> Team | None:
        low, high = self.interval
        return "ours" if low > 0.5 else "engine" if high < 0.5 else None


def compare(clicks: Iterable[tuple[int, int]]) -> Comparison:
    """Takes each search's count of clicked results: ours, and the engine's."""
    leads = [ours - engine for ours, engine in clicks]
    return Comparison(sum(lead > 0 for lead in leads), sum(lead < 0 for lead in leads), leads.count(0))
