import io
import json
import re
from datetime import UTC, datetime

import gevent
import pytest
from werkzeug.exceptions import Conflict

from readlight.clock import LATEST_MS, now_ms
from readlight.protocol.events import Result, ResultClicked, Searched
from readlight.server.signal_plot import plot_day, plot_visit
from readlight.server.wrist_uploads import Uploads
from readlight.store.searches import add_result_click, put_search
from readlight.store.visits import Page, add_visit, visit_by_id
from readlight.store.wrist import HEART_RATE, STEPS, WristSample, add_samples, samples_between
from tests.support.waiting import wait_for
from tests.support.wrist_files import FILES, T0_S

T0 = T0_S * 1000


def rates(store):
    return [(s.t_ms, s.value, s.quality) for s in samples_between(store, HEART_RATE, 0, LATEST_MS)]


def framed(files):
    return b"".join(json.dumps({"path": p, "size": len(c)}).encode() + b"\n" + c for p, c in files.items())


def outcome(companion):
    return wait_for(lambda: "<progress" not in (text := companion.get("/wrist/import").text) and text)


def test_posted_samples_are_stored_once_and_a_faulty_batch_not_at_all(companion, store):
    good = {"signal": HEART_RATE, "value": 70, "t_ms": T0, "quality": 0.9}
    for fault, cause in [
        ({"signal": "pulse"}, "samples[1]: the signal must be one of"),
        ({"t_ms": T0_S}, "Unix milliseconds"),
        ({"t_ms": now_ms() + 3_600_000}, "in the future"),
        ({"t_ms": None, "time": "2025-03-14T09:30:00"}, "timezone"),
        ({"timestamp": T0}, "unknown field"),
        ({"quality": 3}, "quality"),
    ]:
        answer = companion.post("/api/samples", {"samples": [good, good | fault]})
        assert (answer.status, cause in answer.json["error"]) == (400, True), answer.text
    assert companion.post("/api/samples", {"samples": [good]}, token=False).status == 401
    assert rates(store) == []

    zoned = {"signal": HEART_RATE, "value": 71, "time": "2025-03-14T10:30:01+01:00"}
    samples = [good, good, zoned, good | {"value": 0}, {"signal": HEART_RATE, "value": 64}]
    assert companion.post("/api/samples", {"samples": samples}).json == {"added": 3, "repeated": 1, "dropped": 1}
    assert rates(store)[:2] == [(T0, 70, 0.9), (T0 + 1000, 71, None)]
    assert "64 bpm" in companion.get("/overview/sensors").text


def test_an_upload_stays_in_its_folder_and_gives_an_earlier_visit_its_arousal(companion, home, store):
    visit = add_visit(
        store, "v", Page("https://example.org/", "example.org", "<i>A page"), T0, source="import", dwell_s=20
    )
    table = "time,bpm\n" + "".join(f"{T0_S + s},{90 if 0 <= s <= 20 else 65}\n" for s in range(-60, 80))
    assert companion.post("/wrist/import", framed({"a.csv": table.encode()})[:-5]).status == 400
    assert companion.post("/wrist/import", framed({"../../<b>.csv": FILES["gpx"][:-3]})).status == 202
    assert "../../&lt;b&gt;.csv: the file is cut off" in outcome(companion)
    assert rates(store) == []

    assert companion.post("/wrist/import", framed({"../../a.csv": table.encode(), "/b": b"Hello"})).status == 202
    assert "140 new samples" in outcome(companion)
    assert not [*home.folder.glob("imports/*"), *home.folder.glob(".readlight-scratch-*/")]
    assert not list(home.folder.parent.rglob("*.csv"))
    assert wait_for(lambda: visit_by_id(store, visit.id).arousal) > 1.1

    page = companion.get(f"/wrist/visit/{visit.id}").text
    assert "by +14 %" in page
    assert "<i>" not in page + companion.get("/wrist").text
    assert [companion.get(path).status for path in ("/wrist/visit/99", "/wrist?day=0001-01-01")] == [404, 400]


def test_a_preview_that_nobody_answers_is_thrown_away(home, store, monkeypatch):
    monkeypatch.setattr("readlight.server.wrist_uploads.KEPT_FOR_S", 0)
    uploads = Uploads(store)
    uploads.accept(io.BytesIO(framed({"a.gpx": FILES["gpx"]})), None, None, preview=True)
    assert list(home.folder.rglob("a.gpx"))
    wait_for(lambda: gevent.sleep(0.01) or uploads.job is None)
    assert (list(home.folder.rglob("a.gpx")), rates(store)) == ([], [])
    with pytest.raises(Conflict, match="out of date"):
        uploads.confirm(uploads.ticket)


@pytest.fixture
def visit(store):
    visit = add_visit(store, "s", Page("https://example.org/", "example.org", ""), T0, source="import", dwell_s=40)
    results = [Result("https://example.org/a", "A", "")]
    put_search(
        store,
        visit.id,
        Searched(seq=1, t_ms=T0, engine="bing", query="owls", results=results, order=[0], outcome="ranked"),
    )
    add_result_click(store, visit.id, ResultClicked(seq=2, t_ms=T0 + 20_000, index=0), 0)
    seconds = [*range(10), *range(30, 40)]
    add_samples(store, [WristSample(HEART_RATE, T0 + s * 1000, 60 if s < 10 else 80) for s in seconds])
    add_samples(store, [WristSample(HEART_RATE, T0 + 20_000, 200, 0), WristSample(STEPS, T0 + 50_000, 40)])
    return visit


def test_a_visits_plot_marks_searches_and_clicks_and_leaves_gaps_open(workspace, visit):
    plot = plot_visit(workspace, visit)
    assert [(mark.kind, mark.x) for mark in plot.marks] == [("search", 300), ("click", 500)]
    assert [(band.x, band.width) for band in plot.movement] == [(800, 200)]
    pulse = plot.lanes[0]
    assert (pulse.bottom, pulse.top, pulse.mean) == (60, 80, 70)
    assert re.findall(r"M([\d.]+) ([\d.]+)", pulse.path) == [("300.0", "100.0"), ("600.0", "0.0")]


def test_a_days_plot_is_narrowed_to_the_time_with_samples(workspace, visit):
    midnight_ms = round(datetime(2025, 3, 14, tzinfo=UTC).timestamp() * 1000)
    plot = plot_day(workspace, midnight_ms, midnight_ms + 86_400_000)
    assert [(band.visit.id, band.x, band.width) for band in plot.visits] == [(visit.id, 0, 44.4)]
    assert plot_day(workspace, 0, 86_400_000).lanes == []


def test_a_days_plot_reaches_a_search_that_came_after_the_last_sample(workspace, store, visit):
    late = add_visit(store, "late", Page("https://example.org/?q", "example.org", ""), T0 + 6_300_000, source="import")
    put_search(store, late.id, Searched(1, late.start_ms, "bing", "larks", [], [], "ranked"))
    midnight_ms = round(datetime(2025, 3, 14, tzinfo=UTC).timestamp() * 1000)
    plot = plot_day(workspace, midnight_ms, midnight_ms + 86_400_000)
    assert sorted(mark.x for mark in plot.marks if mark.kind == "search") == [0, 875]
