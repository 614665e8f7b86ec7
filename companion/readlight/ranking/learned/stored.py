"""The learned ranker in a home: kept up with the clicks in the background, and asked for an order."""

from collections.abc import Sequence

import msgspec
import numpy as np

from readlight.clock import now_ms
from readlight.language.gists import Gister
from readlight.protocol.events import Result
from readlight.ranking.clicks import measure_clicks
from readlight.ranking.corrections import site_of_result
from readlight.ranking.default import Features, order_by_features
from readlight.ranking.learned.columns import CLICKS_PER_SITE, EarlierClicks, table_of, without_heart_rate
from readlight.ranking.learned.model import Example
from readlight.ranking.learned.trial import Trial, hold_trial
from readlight.ranking.topics import heart_rate_counts, topic_of
from readlight.settings import load_settings
from readlight.settings.learning import LearningSettings
from readlight.store import learning
from readlight.store.clicks import MeasuredClick, measured_clicks, put_measured_clicks, unmeasured_clicks
from readlight.store.database import Store
from readlight.store.searches import search_of_visit
from readlight.workspace import Workspace

MOST_SEARCHES = 1_500
NEWS_BETWEEN_TRIALS = 10
# Bounds the work on a page that scrolls without end. Hardly anyone looks further.
_RESULTS_PER_EXAMPLE = 30
_CLICKS_PER_STEP = 40


class Lesson(msgspec.Struct, frozen=True):
    """The latest trial, and what there was to learn from when it was held. `searches` were fit to be learned from."""

    t_ms: int
    settings: LearningSettings
    clicked_rankings: int
    clicks_with_heart_rate: int
    searches: int
    trial: Trial | None


def current_lesson(store: Store) -> Lesson | None:
    """None too if it was learned under other settings than today's."""
    stored = learning.lesson_json(store)
    lesson = msgspec.json.decode(stored, type=Lesson) if stored else None
    return lesson if lesson and lesson.settings == load_settings(store, LearningSettings) else None


def learned_order(
    workspace: Workspace, query: str, results: Sequence[Result], features: Sequence[Features], strength: float
) -> list[int] | None:
    """None unless the learned ranker has won the default's place."""
    store = workspace.store
    lesson = current_lesson(store)
    if not lesson or not lesson.trial or not lesson.trial.is_winning:
        return None
    earlier = _earlier_clicks(store, results, lesson.settings, CLICKS_PER_SITE)
    table = table_of(query, results, features, earlier, now_ms())
    if lesson.trial.worth["heart_rate"].share and not heart_rate_counts(
        store, query, results, workspace.shared(Gister)
    ):
        table = without_heart_rate(table)
    return lesson.trial.model.order(table, strength)


def learn_some(workspace: Workspace) -> bool:
    """Measures a few waiting clicks or, with none left, holds a trial if one is due. True while more may remain."""
    store = workspace.store
    settings = load_settings(store, LearningSettings)
    if not settings.learn:
        return False
    if _measure_some(workspace, settings.window_s):
        return True
    lesson = current_lesson(store)
    rankings, pulses = learning.count_clicked_rankings(store), learning.count_clicks_with_heart_rate(store)
    if _is_due(lesson, rankings, pulses):
        claim = learning.claim_training(store)
        examples = examples_of(store, settings)
        trial = hold_trial(examples, was_winning=bool(lesson and lesson.trial and lesson.trial.is_winning))
        learned = Lesson(now_ms(), settings, rankings, pulses, len(examples), trial)
        learning.put_lesson(store, claim, msgspec.json.encode(learned).decode())
    return False


def examples_of(store: Store, settings: LearningSettings) -> list[Example]:
    """Reading features are the ones stored with each ranking. Click features come from the clicks before it."""
    rankings = learning.clicked_rankings(store, MOST_SEARCHES)
    earlier = _earlier_clicks(store, [each for ranking in rankings for each in ranking.results], settings)
    examples = []
    for ranking in rankings:
        results = ranking.results[:_RESULTS_PER_EXAMPLE]
        positions = {index: position for index, position in ranking.positions.items() if index < len(results)}
        if 0 < len(positions) < len(results):
            features = [msgspec.json.decode(each, type=Features) for each in ranking.features_json[: len(results)]]
            table = table_of(ranking.query, results, features, earlier, ranking.t_ms)
            if ranking.topic and not settings.heart_rate_on_health_and_news:
                table = without_heart_rate(table)
            examples.append(Example(table, order_by_features(features), positions))
    return examples


def _is_due(lesson: Lesson | None, rankings: int, pulses: int) -> bool:
    if lesson is None:
        return rankings > 0
    news = max(abs(rankings - lesson.clicked_rankings), abs(pulses - lesson.clicks_with_heart_rate))
    return news >= (NEWS_BETWEEN_TRIALS if lesson.trial else 1)


def _measure_some(workspace: Workspace, window_s: int) -> bool:
    store = workspace.store
    waiting = unmeasured_clicks(store, window_s, now_ms() - window_s * 1000, _CLICKS_PER_STEP)
    if not waiting:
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
