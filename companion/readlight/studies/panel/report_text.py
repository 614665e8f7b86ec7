"""The report as Markdown, which reads as well in a terminal."""

from collections.abc import Mapping

from readlight.ranking.heart_rate import Aggregation
from readlight.studies.panel.correlations import Correlation
from readlight.studies.panel.experiment import CUTOFFS
from readlight.studies.panel.report import Change, Report
from readlight.studies.text_tables import text_table

_TITLES: dict[Aggregation, str] = {"url": "URL", "site": "Site", "query_url": "Query-URL", "query_site": "Query-Site"}
_NDCGS = [f"nDCG@{cutoff}" for cutoff in CUTOFFS]
_NONE = "-"


def report_text(report: Report) -> str:
    queries, baseline = report.queries, report.by_aggregation["url"].baseline_ndcg
    model = f"heart rate by {_TITLES[report.chosen]}" if report.chosen else "the baseline, with no heart rate"
    # The paper shows topics for its best aggregation. report.json has them for all four.
    topics_by = report.chosen or "query_url"
    orders = {"Engine": report.engine_ndcg, "Baseline": baseline, "Model, as applied live": report.moved_ndcg}
    parts = [
        f"# A panel of {report.people:,} {'simulated participants' if report.simulated else 'people'}",
        f"Left out: {report.without_consent:,} with no consent to pooling, {report.simulated_left_out:,} simulated, "
        f"and every figure over fewer than {report.least_people} people ({_NONE}).\n"
        f"Searches: {report.searches:,}, of which {report.searches_with_ideal_order:,} are graded by an ideal order "
        "and the rest by clicks.\n"
        f"Queries: {queries['train']:,} to train, {queries['validation']:,} to validate, {queries['test']:,} to test.\n"
        f"The model is the ranker that did best on the validation queries: {model}.",
        text_table(["Order", *_NDCGS], [[name, *(f"{value:.3f}" for value in row)] for name, row in orders.items()]),
        "## Change over the baseline, by aggregation",
        _changes("Aggregation", {_TITLES[by]: change for by, change in report.by_aggregation.items()}),
        "A star marks p < 0.05 in a paired t-test over queries, with no correction for the number of tests.",
        f"## By topic, for {_TITLES[topics_by]}",
        _changes("Topic", {_topic_title(topic): change for topic, change in report.by_topic[topics_by].items()}),
        "Topics are guessed from the queries. --topics takes your own."
        if report.topics_guessed
        else "Topics are as given.",
        "## Correlations over query-URL pairs",
        text_table(
            ["Class", "Dwell (Pearson)", "Relevance (Spearman)", "CTR (Pearson)"],
            [[name, *map(_correlation, row.values())] for name, row in report.correlations.items()],
        ),
    ]
    return "\n\n".join(parts) + "\n"


def _topic_title(topic: str) -> str:
    return topic.replace("_and_", " & ").title()


def _changes(title: str, changes: Mapping[str, Change | None]) -> str:
    heads = [*_NDCGS, "p at 1", "Coverage", "Changed", "Queries"]
    rows = [[name, *(_change(change) if change else [_NONE] * len(heads))] for name, change in changes.items()]
    return text_table([title, *heads], rows)


def _change(change: Change) -> list[str]:
    percents = [
        _NONE if percent is None else f"{percent:+.1f}%{_star(p)}"
        for percent, p in zip(change.percent, change.p, strict=True)
    ]
    at_top = _NONE if change.p[0] is None else f"{change.p[0]:.2g}"
    return [*percents, at_top, f"{change.coverage:.0%}", f"{change.changed:.0%}", f"{change.queries:,}"]


def _correlation(found: Correlation | None) -> str:
    return f"{found.r:+.2f}{_star(found.p)} (n = {found.pairs:,})" if found else _NONE


def _star(p: float | None) -> str:
    return "*" if p is not None and p < 0.05 else ""
