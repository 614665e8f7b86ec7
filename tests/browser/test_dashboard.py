from playwright.sync_api import expect

from readlight.clock import now_ms
from readlight.protocol import events
from readlight.reading.recording import record_events
from readlight.reading.simulated import read_through, simulate_visit
from readlight.settings import load_settings
from readlight.settings.learning import LearningSettings
from readlight.settings.ranking import RankingSettings
from readlight.settings.sites import SiteSettings
from tests.support.chromium import Browser

MARKUP = '<img src=x onerror="alert(1)"><b id=injected>&amp;</b>'


def test_the_first_page_explains_itself_and_confirms_when_the_extension_connects(
    dashboard, playwright, companion, tmp_path
):
    expect(dashboard.get_by_role("heading", name="What is recorded")).to_be_visible()
    step = dashboard.locator("#extension").get_by_role("status")
    expect(step).to_contain_text("Waiting")
    folder = dashboard.locator(".copyable code").nth(1).inner_text()
    with Browser(playwright, tmp_path / "profile", folder):
        expect(step).to_contain_text("is connected")


def test_markup_from_pages_stays_text(dashboard, companion, store):
    t_ms, texts = now_ms() - 100_000, [f"{MARKUP} Jaguars swim."]
    visit = simulate_visit("https://a.example/", MARKUP, texts, t_ms, read_through(texts, 40))
    record_events(store, "markup-page", visit.events)
    results = [events.Result("javascript:alert(1)", MARKUP, MARKUP), events.Result("https://b.example/", MARKUP)]
    search = [
        events.VisitBegan(0, t_ms, "https://search.example/?q=a", MARKUP, role="results"),
        events.Searched(1, t_ms, MARKUP, MARKUP, results, [1, 0], "ranked"),
    ]
    record_events(store, "markup-search", search)

    dashboard.goto(companion.address)
    expect(dashboard.get_by_role("heading", name=MARKUP)).to_be_visible()
    for link in "/", "/history", "/searches", "/timeline", "/interests", "/signals", "/engines", "/privacy":
        assert dashboard.goto(companion.address + link).ok
        assert dashboard.locator("#injected, [onerror], a[href^=javascript]").count() == 0, link


def test_settings_are_saved_as_they_change_and_exclusions_by_their_form(dashboard, store):
    menu = dashboard.get_by_role("navigation", name="Dashboard")

    def receipt(label):
        return dashboard.locator("form", has=dashboard.get_by_label(label)).get_by_role("status")

    menu.get_by_role("link", name="Settings").click()
    assert dashboard.get_by_role("button").count() == 0
    dashboard.get_by_label("How far results may move").fill("30")
    dashboard.get_by_label("Learn from my clicks").uncheck()
    expect(receipt("Learn from my clicks")).to_have_text("Saved")
    assert load_settings(store, RankingSettings) == RankingSettings(strength_percent=30)
    assert load_settings(store, LearningSettings) == LearningSettings(learn=False)

    dashboard.get_by_role("switch", name="Research").check()
    menu.get_by_role("link", name="Research").click()
    dashboard.get_by_role("link", name="Methods").click()
    dashboard.get_by_label("Samples a second").fill("500")
    dashboard.keyboard.press("Enter")
    expect(receipt("Samples a second")).to_contain_text("Not saved")
    dashboard.get_by_label("How results are ordered").select_option(label="As the engine has them")
    expect(receipt("How results are ordered")).to_have_text("Saved")
    assert load_settings(store, RankingSettings) == RankingSettings("engine", 30)

    menu.get_by_role("link", name="Privacy").click()
    dashboard.get_by_label("Site", exact=True).fill("HTTPS://www.Diary.example/today")
    dashboard.keyboard.press("Enter")
    again = dashboard.get_by_role("button", name="Record again: diary.example")
    expect(again).to_be_visible()
    assert load_settings(store, SiteSettings).excluded == ("diary.example",)
    again.click()
    expect(again).to_be_hidden()
    assert load_settings(store, SiteSettings) == SiteSettings()
