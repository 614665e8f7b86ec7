"""Brings a stored visit's interest up to date with its record."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from readlight.reading.arousal import Span, arousal_of, merged
from readlight.reading.attention import Estimate, estimate_interest
from readlight.reading.gaze import gaze_on_page
from readlight.reading.imported import spread_dwell, within_reach
from readlight.reading.peaks import keep_peaks
from readlight.reading.stays import Stay, last_read_ms
from readlight.reading.visit import Visit, reconstruct
from readlight.settings import load_settings
from readlight.settings.attention import AttentionSettings, Method
from readlight.store import visits
from readlight.store.database import Store
from readlight.store.events import events_of_visit
from readlight.store.gaze import gaze_during
from readlight.store.interest import Derived, PassageInterest, WordInterest, replace_interest
from readlight.store.passages import Passage, passages_of_visit

# A camera takes a moment to start, and loses the face now and then.
_MOSTLY_GAZE = 0.8


def derive_visit(store: Store, visit_id: int) -> None:
    """Works outside any transaction, so that recording goes on. A visit that changes meanwhile stays waiting."""
    visits.bring_forward(store, visit_id)
    if stored := visits.visit_by_id(store, visit_id):
        derived, spans_ms = work_out(store, stored)
        keep_peaks(store, visit_id, spans_ms)
        replace_interest(store, stored, derived)


def work_out(store: Store, stored: visits.Visit) -> tuple[Derived, list[Span]]:
    """What the visit's record says, and when the reader was there. It only reads."""
    method = load_settings(store, AttentionSettings).method
    if stored.source == "import":
        spans_ms = [(stored.start_ms, stored.end_ms)]
        return _imported(store, stored, _arousal(store, method, spans_ms)), spans_ms
    visit = reconstruct(events_of_visit(store, stored.id))
    gaze = gaze_on_page(visit.viewports, gaze_during(store, visit.presence_ms))
    spans_ms = [(round(start), round(end)) for start, end in visit.presence_ms]
    arousal = _arousal(store, method, spans_ms)
    passages = passages_of_visit(store, stored.id)
    if visit.has_layout:
        estimate = estimate_interest(visit, gaze, arousal, method)
        rows, source = list(passage_interest(visit, estimate, passages)), _attention_source(estimate.gaze_share)
    else:
        rows, source = _by_dwell(within_reach(list(passages.values()), visit.dwell_s), visit.dwell_s, arousal), "dwell"
    read_ms = last_read_ms([Stay(end, (end - start) / 1000) for start, end in merged(spans_ms)])
    return Derived(rows, visit.dwell_s, source if rows else "none", arousal, read_ms), spans_ms


def passage_interest(visit: Visit, estimate: Estimate, passages: Mapping[int, Passage]) -> Iterator[PassageInterest]:
    """Those of `passages` that were on screen, each with the sums over its words."""
    seen: dict[int, list[int]] = defaultdict(list)
    for word in sorted(np.flatnonzero(~np.isnan(estimate.attention_s)).tolist(), key=visit.words.__getitem__):
        seen[visit.words[word][0]].append(word)
    for number, words in seen.items():
        if number not in passages:
            continue
        attention_s, interest = estimate.attention_s[words].tolist(), estimate.interest[words].tolist()
        total_s, concentration = sum(attention_s), None
        if estimate.concentrated_s is not None and total_s > 0:
            concentration = float(estimate.concentrated_s[words].sum()) / total_s
        detail = [WordInterest(*visit.words[w][1:], s, i) for w, s, i in zip(words, attention_s, interest, strict=True)]
        yield PassageInterest(passages[number].id, total_s, concentration, sum(interest), detail)


def _imported(store: Store, stored: visits.Visit, arousal: float | None) -> Derived:
    passages = list(passages_of_visit(store, stored.id).values())
    return Derived(_by_dwell(passages, stored.dwell_s, arousal), stored.dwell_s, "import", arousal)


def _by_dwell(passages: Sequence[Passage], dwell_s: float, arousal: float | None) -> list[PassageInterest]:
    seconds: dict[int, float] = defaultdict(float)
    for passage, share_s in zip(passages, spread_dwell([p.text for p in passages], dwell_s), strict=True):
        seconds[passage.id] += share_s
    return [PassageInterest(passage_id, s, None, s * (arousal or 1)) for passage_id, s in seconds.items()]


def _arousal(store: Store, method: Method, spans_ms: list[Span]) -> float | None:
    return arousal_of(store, spans_ms) if method == "default" else None


def _attention_source(gaze_share: float) -> str:
    if gaze_share >= _MOSTLY_GAZE:
        return "gaze"
    return "mixed" if gaze_share else "viewport"
