import math

import pytest

from readlight.memory.kinds import kind_of
from tests.ranking.senses import BREAD

# In UTC these are a Monday evening, a Wednesday night, a Friday evening and a Saturday in June.
TIMES = {
    "sydney": "2025-03-04T07:30+11:00",
    "lima": "2025-10-01T18:00-05:00",
    "delhi": "2025-12-06T01:00+05:30",
    "honolulu": "2025-05-30T14:00-10:00",
}


@pytest.mark.parametrize(
    ("context", "first"),
    [
        ("when:tuesday", "sydney"),
        ("when:morning", "sydney"),
        ("when:early-week", "sydney"),
        ("WHEN:Mar", "sydney"),
        ("when:evening", "lima"),
        ("when:october", "lima"),
        ("when:midweek when:evening", "lima"),
        ("when:weekend", "delhi"),
        ("when:night", "delhi"),
        ("when:afternoon", "honolulu"),
        ("when:late-week when:weekday", "honolulu"),
    ],
)
def test_times_are_matched_by_the_clock_of_the_visit(library, context, first):
    for name, at in TIMES.items():
        library.add(name, BREAD, at=at)
    best, second, *others = library.hits(f"sourdough {context}")
    assert best.url.endswith(first)
    assert best.score > second.score
    assert len(others) == 2
    assert library.find(context) == [first]


@pytest.mark.parametrize(
    ("context", "first"),
    [
        ("site:wikipedia", 0),
        ("site:https://en.wikipedia.org/wiki", 0),
        ("kind:reference", 0),
        ("kind:video", 1),
        ('title:"weekend baking"', 1),
        ("site:bakers.example", 2),
    ],
)
def test_site_title_and_kind_lift_a_page_without_ruling_out_the_rest(library, context, first):
    urls = ["https://en.wikipedia.org/wiki/Bread", "https://www.youtube.com/watch?v=1", "https://www.bakers.example/"]
    for url, title in zip([*urls, "other"], ["Bread", "Baking at the weekend", "Loaves", "Sourdough"], strict=True):
        library.add(url, BREAD + " See wikipedia, or a video on weekend baking.", title)
    found = library.find(f"sourdough {context}")
    assert (found[0], len(found)) == (urls[first], 4)
    assert library.find(context) == [urls[first]]


def test_a_field_adds_its_idf_and_times_must_fit_one_visit(library):
    library.add("twice", BREAD, at="2025-03-03T09:00+00:00")
    friday = library.add("twice", BREAD, at="2025-03-07T23:00+00:00")
    library.add("once", BREAD, at="2025-03-03T23:00+00:00")
    plain = library.hits("sourdough")[0].score
    field = 2 * math.log(1 + (3 + 10 - 2 + 0.5) / (2 + 0.5))
    scores = [hit.score - plain for hit in library.hits("sourdough when:monday when:night")]
    assert scores == pytest.approx([2 * field, field], abs=1e-3)
    assert library.hits("sourdough when:friday")[0].visit_id == friday.id


@pytest.mark.parametrize(
    ("url", "kind"),
    [
        ("https://a.example/report.PDF?page=2", "document"),
        ("https://a.example/?file=report.pdf", "article"),
        ("https://arxiv.org/abs/1234.5678", "paper"),
        ("https://github.com/a/b", "code"),
        ("https://github.com/a/b/issues/1", "discussion"),
        ("https://docs.python.org/3/", "reference"),
        ("https://notyoutube.com/", "article"),
    ],
)
def test_the_kind_comes_from_the_address(url, kind):
    assert kind_of(url) == kind
