from playwright.sync_api import expect

from readlight.clock import now_ms
from tests.support.history import read, recent_visits
from tests.support.recorded import Recorded, article


def test_the_popup_forgets_a_page_and_its_open_tab_raises_no_alarm(browser, companion, store):
    recorded = Recorded(browser, store)
    recorded.read("https://a.example/kept", article("kept")).close()
    page = recorded.read("https://a.example/secret", article("quokkas"))
    popup = recorded.popup(page)
    popup.get_by_role("button", name="Forget this page").click()
    assert len(recent_visits(store, 9)) == 2
    popup.get_by_role("button", name="Erase").click()
    expect(popup.locator("#forget-message")).to_contain_text("Forgot 1 visit.")

    page.mouse.click(200, 200)
    page.close()
    recorded.catch_up()
    assert [visit.title for visit in recent_visits(store, 9)] == ["markers", "kept"]
    assert "lost" not in companion.get("/overview/sensors").text


def test_the_dashboard_asks_before_it_forgets(dashboard, store):
    read(store, "https://a.example/", "A", ["Text."], now_ms() - 60_000)
    dashboard.get_by_role("link", name="Privacy").click()
    dashboard.get_by_label("A site").fill("a.example")
    dashboard.once("dialog", lambda dialog: dialog.dismiss())
    dashboard.get_by_role("button", name="Forget site").click()
    dashboard.get_by_role("button", name="Back up now").click()
    expect(dashboard.get_by_role("status")).to_contain_text("Backed up")
    assert recent_visits(store, 9)

    dashboard.once("dialog", lambda dialog: dialog.accept())
    dashboard.get_by_role("button", name="Forget recent").click()
    expect(dashboard.get_by_role("status")).to_contain_text("may still hold it")
    assert not recent_visits(store, 9)
