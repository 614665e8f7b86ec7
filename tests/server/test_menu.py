"""The menu, the Research switch, and the settings on either side of it."""

import re
from typing import get_args, get_type_hints

import pytest

from readlight.settings import change_settings, load_settings
from readlight.settings.camera import CameraSettings
from readlight.settings.controls import all_controls
from readlight.settings.ranking import RankingSettings
from tests.support.pages import Pages

EVERYDAY = ["Home", "History", "Interests", "Privacy", "Settings", "Help"]


@pytest.fixture
def pages(home, store):
    return Pages(home, store)


def menu(page):
    return re.findall(r">([^<]+)</a>", re.search(r'aria-label="Dashboard">(.*?)</nav>', page.text, re.DOTALL)[1])


def test_research_is_out_of_the_way_until_it_is_switched_on(pages):
    assert menu(pages.get("/settings")) == EVERYDAY
    assert len(re.findall("data-saves", pages.get("/settings").text)) == 4
    assert "Research" in menu(pages.get("/studies"))
    pages.post("/settings/research", enabled=["false", "true"])
    assert menu(pages.get("/settings")) == [*EVERYDAY[:-1], "Research", "Help"]
    pages.post("/settings/research", enabled="false")
    assert menu(pages.get("/settings")) == EVERYDAY


def test_it_starts_switched_on_in_a_home_that_has_a_study(pages):
    pages.post("/studies", name="pilot")
    assert "Research" in menu(pages.get("/settings"))


def test_a_changed_method_is_never_hidden_and_can_be_taken_back(pages, store):
    change_settings(store, RankingSettings, ranker="paper", strength_percent=50)
    assert "Research" in menu(pages.get("/settings"))
    pages.post("/settings/research", enabled="false")
    assert "How results are ordered" in pages.get("/settings").text
    pages.post("/methods/defaults")
    assert "How results are ordered" not in pages.get("/settings").text
    assert load_settings(store, RankingSettings) == RankingSettings(strength_percent=50)


def test_saving_one_setting_leaves_the_rest_and_a_bad_value_changes_nothing(pages, store):
    pages.post("/settings/camera", device="2")
    for form in {"device": "two"}, {"rate_hz": "500"}, {"enabled": "true"}:
        assert pages.post("/settings/camera", **form).status_code == 400
    assert load_settings(store, CameraSettings) == CameraSettings(device=2)


def test_every_setting_is_on_one_page_and_every_choice_has_a_label(pages):
    shown = "".join(pages.get(path).text for path in ("/settings", "/methods", "/camera", "/engines"))
    for control in all_controls():
        assert shown.count(f'id="{control.section.name}-{control.name}"') == 1
        if control.kind == "select":
            assert set(control.choices) == set(get_args(get_type_hints(control.section)[control.name]))


def test_old_addresses_lead_to_the_new_page(pages):
    assert pages.get("/data").location == "/privacy"
    assert pages.get("/sites").location == "/privacy#sites"
    assert 'id="sites"' in pages.get("/privacy").text


def test_the_demo_s_page_is_not_in_a_real_home(pages):
    assert pages.get("/demo").status_code == 404
