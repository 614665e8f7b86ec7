"""How good one order of one search is. nDCG, AP, P@k and RR are those of trec_eval."""

from collections.abc import Sequence

from readlight.ranking.metrics import ndcg, search_error_score
from readlight.studies.report.searches import Basis, StudySearch


def scores_of(search: StudySearch, order: Sequence[int], basis: Basis) -> dict[str, float]:
    """By the measure's name. Empty if the search has no such judgement. Relevant results are those of the top grade."""
    by_index = search.grades(basis)
    if by_index is None:
        return {}
    grades = [by_index[index] for index in order]
    hit_ranks = [rank for rank, grade in enumerate(grades, 1) if grade == max(by_index)]
    scores = {
        "ndcg_5": ndcg(grades, 5),
        "ndcg_10": ndcg(grades, 10),
        "ap": sum(hits / rank for hits, rank in enumerate(hit_ranks, 1)) / len(hit_ranks),
        "p_5": sum(rank <= 5 for rank in hit_ranks) / 5,
        "p_10": sum(rank <= 10 for rank in hit_ranks) / 10,
        "rr": 1 / hit_ranks[0],
    }
    return _search_errors(search.ideal, order) | scores if basis == "ideal" and search.ideal else scores


def _search_errors(ideal: Sequence[int], order: Sequence[int]) -> dict[str, float]:
    """The reduction is the same with and without the division. It has no value where the engine's order is ideal."""
    ranks = [ideal.index(index) + 1 for index in order]
    errors = {"ses": search_error_score(ranks), "ses_undivided": search_error_score(ranks, divided=False)}
    if of_engine := search_error_score([ideal.index(index) + 1 for index in range(len(ideal))]):
        errors["ses_reduction_percent"] = 100 * (1 - errors["ses"] / of_engine)
    return errors
