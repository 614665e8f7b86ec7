"""Figure 3 of Ajanki and Kaski, against sequences scored on paper."""

import re

import pytest
from msgspec.structs import replace

from readlight.errors import ReadlightError
from readlight.store.database import Store
from readlight.store.visits import Page, add_visit
from readlight.studies.folders import create_study, enrol, save_participant
from readlight.studies.protocol_file import parse_protocol
from readlight.studies.records import TaskRun, TimelineAct
from readlight.studies.report.page import report_html
from readlight.studies.report.timeline import timeline_scores

# 2026-05-01 08:00:00 UTC. The photo at place n was taken n minutes later.
TAKEN_MS = 1_777_622_400_000
PROTOCOL = """
title = "Timelines"
consent = "Yes."
sites = ["example"]
conditions = [{name = "old", timeline = "scrolling"}, {name = "new", timeline = "learning"}]

[[tasks]]
name = "kitchen"
instructions = "Find the kitchen."
start = "timeline"
targets = ["2026-05-01T10:02:00+02:00", "2026-05-01T08:06:00Z/2026-05-01T08:07:00Z", "https://wild.example/cat#top"]

[[tasks]]
name = "garden"
instructions = "Find the garden."
start = "timeline"
"""
ACTIONS = {"h": "hover", "v": "view", "p": "pick", "u": "unpick"}


def acts(script, interface):
    """In "h1 p1", photo 1 is hovered on and then picked. Place 9 is a visit."""
    steps = [(ACTIONS[word[0]], int(word[1:])) for word in script.split()]
    return tuple(
        TimelineAct(n, action, interface, place, 10, TAKEN_MS + place * 60_000 + 500, "cat" if place == 9 else None)
        for n, (action, place) in enumerate(steps)
    )


def take_part(study, **tasks):
    participant = enrol(study, TAKEN_MS)
    runs = tuple(TaskRun(task, None, 0, 100, timeline=timeline) for task, timeline in tasks.items())
    with Store(study.home_of(participant.pseudonym).database) as store:
        add_visit(store, "cat", Page("https://wild.example/cat", "wild.example", "Cat"), TAKEN_MS, source="import")
    return save_participant(study, replace(participant, runs=runs))


@pytest.fixture
def study(home):
    return create_study(home, "timelines", PROTOCOL)


@pytest.mark.parametrize(
    ("script", "interface", "expected"),
    [
        # After 2: 3, 4 (picked), 5, 6 (picked). Of the picks only 6 is a target, and the page was not found.
        ("h0 h1 h2 p2 h3 h4 p4 h3 h2 h5 h6 p6", "learning", [(1 / 2 + 2 / 4) / 2, 1 / 4, 2 / 3]),
        # The pick of 4 is taken back. 1 was seen before the first pick, and counts when it is seen again.
        ("h1 h2 p2 h4 p4 u4 h1 h9 p9", "zooming", [1 / 3, 1 / 3, 2 / 3]),
        # Hovers do not count. 3 was in view behind 2 at the first pick, and 6 and 7 are one scene.
        ("v0 v1 v2 v3 h0 h2 p2 v4 v5 v6 v7 h7 p7 h6 p6", "scrolling", [(1 / 4 + 2 / 5) / 2] * 2 + [2 / 3]),
        ("h2 p2 h3 h4", "learning", [1 / 3]),
        # The last release did not record what was scrolled into view.
        ("h2 p2 h6 p6", "scrolling", [2 / 3]),
    ],
)
def test_precision_counts_each_item_viewed_after_the_first_pick(study, script, interface, expected):
    scores = timeline_scores(study, [take_part(study, kitchen=acts(script, interface))])
    assert scores.overall.columns == [interface]
    assert [figure.mean for _, [figure] in scores.overall.rows] == pytest.approx(expected)
    assert scores.unscored == (len(expected) == 1)


def test_a_task_done_on_two_interfaces_counts_for_neither(study):
    mixed = acts("h1 p1 h2 p2", "learning") + acts("v3 p3", "scrolling")
    scores = timeline_scores(study, [take_part(study, kitchen=mixed)])
    assert (scores.overall, scores.unscored) == (None, 1)


def test_the_report_opens_with_the_interfaces_and_gives_each_task(study):
    take_part(study, kitchen=acts("v1 v2 v3 v4 v5 p1 p5", "scrolling"), garden=acts("h1 p1 h2 p2", "learning"))
    take_part(study, kitchen=acts("h1 p1 h2 p2", "learning"), garden=acts("v1 v2 v3 p1 p3", "scrolling"))
    html = report_html(study)
    text = " ".join(re.sub(r"<[^>]+>", " ", html).replace("&nbsp;", " ").split())
    # The differences are 0.75 and 0.5, so the interval is 0.625 ± 12.706 × 0.125.
    assert (
        "By timeline interface, the means are 0.375 for “scrolling” and 1.000 for “learning”. “learning” differs from "
        "“scrolling” by +0.625 (95 % interval −0.963 to 2.213), which does not rule out that they are the same."
    ) in text
    assert "Task 1 0.250 1.000 Task 2 0.500 1.000" in text
    assert not re.search("kitchen|wild.example", html)


@pytest.mark.parametrize(
    "target", ["2026-05-01T10:02:00", "kitchen.jpg", "https://", "2026-05-02T00:00Z/2026-05-01T00:00Z"]
)
def test_a_target_that_names_nothing_for_certain_is_refused_with_its_line(target):
    with pytest.raises(ReadlightError, match=r"line 11: .* is not a target"):
        parse_protocol(PROTOCOL.replace("https://wild.example/cat#top", target))
