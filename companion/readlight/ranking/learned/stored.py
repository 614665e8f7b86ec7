"""The learned ranker in a home: kept up with the clicks in the background, and asked for its weights."""

from collections.abc import Iterator, Sequence

import msgspec
import numpy as np
from msgspec.structs import replace

from readlight.clock import now_ms
from readlight.language.gists import Gister
from readlight.protocol.events import Result
from readlight.ranking.clicks import measure_clicks
from readlight.ranking.corrections import site_of_result
from readlight.ranking.features import Features, Floats
from readlight.ranking.history import Search
from readlight.ranking.learned.columns import CLICKS_PER_SITE, EarlierClicks, table_of, without_heart_rate
from readlight.ranking.learned.holdout import Trial, evaluate_holdout
from readlight.ranking.learned.model import Model, fit
from readlight.ranking.learned.trust import Example, fit_trust
from readlight.ranking.topics import heart_rate_counts, topic_of
from readlight.settings import load_settings
from readlight.settings.learning import LearningSettings
from readlight.store import learning
from readlight.store.clicks import (
    MeasuredClick,
    measured_clicks,
    put_measured_clicks,
    tick_off_searches,
    unmeasured_clicks,
)
from readlight.store.database import Store
from readlight.store.learning import ClickedRanking
from readlight.store.searches import search_of_visit
from readlight.workspace import Workspace

MOST_SEARCHES = 1_500
NEWS_BETWEEN_TRIALS = 10
# Bounds the work on a page that scrolls without end. Hardly anyone looks further.
_RESULTS_PER_EXAMPLE = 30
_CLICKS_PER_STEP = 40


class TrainedRanker(msgspec.Struct, frozen=True):
    """The model in use and the latest trial. The counts tell when there is something new to learn from.

    `searches` were fit to be learned from at `t_ms`, when the further signals were last weighed.
    """

    settings: LearningSettings
    model: Model
    clicks: int
    t_ms: int
    measured_clicks: int
    clicks_with_heart_rate: int
    searches: int
    trial: Trial | None


def current_ranker(store: Store) -> TrainedRanker | None:
    """None too if it was learned under other settings than today's."""
    stored = learning.ranker_json(store)
    trained = msgspec.json.decode(stored, type=TrainedRanker) if stored else None
    return trained if trained and trained.settings == load_settings(store, LearningSettings) else None


def learned_parts(store: Store, search: Search, features: Sequence[Features], gister: Gister) -> dict[str, Floats]:
    """What each signal adds to the engine's score, by the weights that the reader's clicks have led to."""
    trained = current_ranker(store)
    if not trained or not trained.model.weights:
        return (trained.model if trained else Model()).parts(features)
    earlier = _earlier_clicks(store, search.results, trained.settings, CLICKS_PER_SITE)
    table = table_of(search.query, search.results, features, earlier, search.t_ms)
    if "heart_rate" in trained.model.signals and not heart_rate_counts(store, search.query, search.results, gister):
        table = without_heart_rate(table)
    return trained.model.parts(features, table)


def learn_some(workspace: Workspace) -> bool:
    """Measures a few waiting clicks or, with none left, learns from any that are new. True while more may remain."""
    store = workspace.store
    settings = load_settings(store, LearningSettings)
    if not settings.learn:
        return False
    if _measure_some(workspace, settings.window_s):
        return True
    trained, (clicks, measured, pulses) = current_ranker(store), learning.count_clicks(store)
    if trained is None and not clicks:
        return False
    news = max(abs(measured - trained.measured_clicks), abs(pulses - trained.clicks_with_heart_rate)) if trained else 0
    if trained is None or news >= (NEWS_BETWEEN_TRIALS if trained.trial else 1):
        claim, examples = learning.claim_training(store), examples_of(store, settings)
        model = fit(examples) if examples else Model()
        trial = evaluate_holdout(examples, model)
        trained = TrainedRanker(settings, model, clicks, now_ms(), measured, pulses, len(examples), trial)
    elif clicks != trained.clicks:
        claim = learning.claim_training(store)
        # Read again: forgetting may have dropped it before the claim was made.
        if (trained := current_ranker(store)) is None:
            return True
        examples = [example for _, example in _examples(learning.clicked_rankings(store, MOST_SEARCHES))]
        trained = replace(trained, model=replace(trained.model, trust=fit_trust(examples)), clicks=clicks)
    else:
        return False
    learning.put_ranker(store, claim, msgspec.json.encode(trained).decode())
    return False


def examples_of(store: Store, settings: LearningSettings) -> list[Example]:
    """Reading features are the ones stored with each ranking. Click features come from the clicks before it."""
    rankings = learning.clicked_rankings(store, MOST_SEARCHES)
    earlier = _earlier_clicks(store, [each for ranking in rankings for each in ranking.results], settings)
    examples = []
    for ranking, example in _examples(rankings):
        results = ranking.results[: len(example.features)]
        table = table_of(ranking.query, results, example.features, earlier, ranking.t_ms)
        if not (ranking.is_everyday or settings.heart_rate_on_health_and_news):
            table = without_heart_rate(table)
        examples.append(Example(example.features, example.shown, example.clicked, table))
    return examples


def _examples(rankings: Sequence[ClickedRanking]) -> Iterator[tuple[ClickedRanking, Example]]:
    """Those in which some results were clicked and some were not."""
    for ranking in rankings:
        features = [msgspec.json.decode(each, type=Features) for each in ranking.features_json[:_RESULTS_PER_EXAMPLE]]
        shown, clicked = ([at for at in each if at < len(features)] for each in (ranking.shown, ranking.clicked))
        if 0 < len(clicked) < len(features):
            yield ranking, Example(features, shown, clicked)


def _measure_some(workspace: Workspace, window_s: int) -> bool:
    store = workspace.store
    waiting = unmeasured_clicks(store, window_s, now_ms() - window_s * 1000, _CLICKS_PER_STEP)
    if not waiting:
        tick_off_searches(store, window_s)
        return False
    rows = []
    for recorded, click in zip(waiting, measure_clicks(store, waiting, window_s), strict=True):
        search = search_of_visit(store, recorded.visit_id)
        topic = topic_of(click.query, search.results if search else [], workspace.shared(Gister))
        features = None if np.isnan(click.features).all() else np.array(click.features).tobytes()
        stay_s = min(click.dwell_s or window_s, window_s)
        rows.append((recorded, MeasuredClick(click.t_ms, click.query, click.url, click.site, topic, stay_s, features)))
    put_measured_clicks(store, window_s, rows)
    return True


def _earlier_clicks(
    store: Store, results: Sequence[Result], settings: LearningSettings, count_each: int | None = None
) -> EarlierClicks:
    sites = {site_of_result(url) for url in {result.url for result in results}}
    clicks = measured_clicks(store, sites, count_each)
    return EarlierClicks(clicks, settings.window_s, on_any_topic=settings.heart_rate_on_health_and_news)
