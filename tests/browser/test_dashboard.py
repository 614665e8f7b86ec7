from playwright.sync_api import expect

from readlight.clock import now_ms
from readlight.protocol import events
from readlight.reading.recording import record_events
from readlight.reading.simulated import read_through, simulate_visit
from readlight.settings import load_settings
from readlight.settings.ranking import RankingSettings
from readlight.settings.sites import SiteSettings
from tests.support.chromium import Browser

MARKUP = '<img src=x onerror="alert(1)"><b id=injected>&amp;</b>'


def test_the_first_page_explains_itself_and_confirms_when_the_extension_connects(
    dashboard, playwright, companion, tmp_path
):
    expect(dashboard.get_by_role("heading", name="What is recorded")).to_be_visible()
    expect(dashboard.get_by_role("status")).to_contain_text("Waiting")
    folder = dashboard.locator(".copyable code").nth(1).inner_text()
    with Browser(playwright, tmp_path / "profile", folder):
        expect(dashboard.get_by_role("status")).to_contain_text("is connected")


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
    for link in [link.get_attribute("href") for link in dashboard.locator(".side nav a").all()]:
        assert dashboard.goto(companion.address + link).ok
        assert dashboard.locator("#injected, [onerror], a[href^=javascript]").count() == 0, link


def test_settings_and_exclusions_are_changed_by_their_forms(dashboard, store):
    dashboard.get_by_role("link", name="Settings").click()
    dashboard.locator("#ranking-ranker").select_option("engine")
    dashboard.locator("#ranking").get_by_role("button", name="Save").click()
    expect(dashboard.get_by_role("status")).to_have_text("Saved")
    assert load_settings(store, RankingSettings).ranker == "engine"

    dashboard.get_by_role("link", name="Excluded sites").click()
    dashboard.get_by_label("Site", exact=True).fill("HTTPS://www.Diary.example/today")
    dashboard.keyboard.press("Enter")
    again = dashboard.get_by_role("button", name="Record again: diary.example")
    expect(again).to_be_visible()
    assert load_settings(store, SiteSettings).excluded == ("diary.example",)
    again.click()
    expect(again).to_be_hidden()
    assert load_settings(store, SiteSettings) == SiteSettings()
