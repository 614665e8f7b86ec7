import json
import re

import pytest

from readlight.home import Home
from readlight.reading.simulated import Stay
from readlight.workspace import Workspace
from tests.ranking.senses import BREAD, CAT
from tests.support.command import readlight
from tests.support.companion import RunningCompanion
from tests.support.library import Library

MARKUP = '<img src=x onerror="alert(1)">'


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("history") / "home")
    with Workspace(home) as workspace, RunningCompanion(home) as companion:
        library = Library(workspace)
        library.add("cat", CAT, "Jaguars", dwell_s=30, at="2025-03-04T07:30+11:00")
        library.add("bread", BREAD, "Loaves", dwell_s=30, at="2025-03-01T20:00+00:00")
        library.finish()
        yield library, companion


def test_the_command_and_the_api_give_the_same_list(served):
    _, companion = served
    listed = json.loads(readlight(companion.home, "search", "-capybaras", "--json").stdout)
    assert [(hit["url"], hit["title"]) for hit in listed] == [("https://read.example/cat", "Jaguars")]
    assert companion.get("/api/search?q=-capybaras").json == listed
    assert companion.get("/api/search?q=%22*%00").json == companion.get("/api/search").json == []


def test_visits_are_listed_under_their_local_day_a_page_at_a_time(served):
    library, companion = served
    for number in range(50):
        library.add(f"old{number}", title="An old page", at=f"2020-01-01T10:{number:02}+00:00")
    first, second = companion.get("/history").text, companion.get("/history?page=2").text
    assert first.index("Tuesday 4 March 2025") < first.index("Jaguars") < first.index("Saturday 1 March 2025")
    assert first.count("An old page") + second.count("An old page") == 50
    assert "Older" in first
    assert "Older" not in second


def test_the_form_adds_context_and_keeps_its_choices(served):
    _, companion = served
    page = companion.get("/history?q=&site=read.example&when=march&when=&when=evening").text
    assert "Loaves" in page
    assert "Jaguars" not in page
    assert re.findall(r'value="(\w+)" selected', page) == ["march", "evening"]


def test_a_visit_shows_its_whole_text_with_heat_where_it_was_read_and_markup_stays_text(served):
    library, companion = served
    texts = [f"Otters juggle {MARKUP} stones.", "Filler that pushes the rest off the screen. " * 90, "Never seen."]
    visit = library.read("otters", texts, [Stay(0, 20)], MARKUP)
    page = companion.get(f"/history/visit/{visit.id}").text
    first, _, last = re.findall(r'<div id="p\d+" class="passage(.*?)</div>', page, re.S)
    assert "heat-4" in first
    assert "#:~:text=Otters%20juggle" in first
    assert last.startswith(" unread")
    assert "heat-" not in last
    for shown in page, companion.get("/history").text, companion.get("/history?q=otters+<img+src=x").text:
        assert "onerror" in shown
        assert "<img src=x" not in shown
    assert companion.get("/history/visit/999999").status == 404


def test_the_form_on_a_visit_forgets_its_page(served):
    library, companion = served
    visit = library.add("regret", "An axolotl costume.")
    assert companion.get("/api/search?q=axolotl").json[0]["url"] == visit.url
    page = companion.get(f"/history/visit/{visit.id}").text
    action, url = re.search(
        r'method="post" action="(.*?)">\s*<input type="hidden" name="url" value="(.*?)"', page
    ).groups()
    companion.post(action, f"url={url}", headers={"Content-Type": "application/x-www-form-urlencoded"})
    assert visit.url not in [hit["url"] for hit in companion.get("/api/search?q=axolotl").json]


def test_an_unknown_time_is_no_error_and_the_command_and_the_page_name_the_known_ones(served):
    _, companion = served
    printed = readlight(companion.home, "search", "capybaras", "when:fortnight", "--json")
    assert json.loads(printed.stdout)[0]["title"] == "Jaguars"
    assert "when: takes today, yesterday" in printed.stderr
    assert "when: takes today, yesterday" in companion.get("/history?q=capybaras+when:fortnight").text
    assert "when: takes" not in companion.get("/history?q=capybaras&when=last-week").text
