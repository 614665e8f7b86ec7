import json

from readlight import pipeline
from readlight.reading.page_import import import_pages
from readlight.settings import load_settings
from readlight.settings.ranking import RankingSettings
from readlight.store.corrections import site_rules
from tests.ranking.senses import CAT


def test_topics_and_site_rules_are_edited_in_the_dashboard(dashboard, companion, workspace, store, tmp_path):
    path = tmp_path / "pages.jsonl"
    path.write_text(json.dumps({"url": "https://read.example/", "title": "The jaguar", "text": CAT, "dwell_s": 60}))
    import_pages(store, path, lambda _: None)
    pipeline.finish(workspace)
    dashboard.get_by_role("link", name="Interests").click()

    dashboard.get_by_role("button", name="More").click()
    dashboard.get_by_role("button", name="More", pressed=True).wait_for()
    dashboard.get_by_role("button", name="Delete Jaguar").click()
    dashboard.get_by_text("No topics yet").wait_for()
    dashboard.get_by_role("button", name="Restore deleted topics").click()
    dashboard.get_by_role("button", name="Normal", pressed=True).wait_for()

    dashboard.get_by_label("Site", exact=True).fill("www.Example.org")
    dashboard.get_by_role("button", name="Add rule").click()
    dashboard.get_by_role("button", name="Hide").click()
    dashboard.get_by_role("button", name="Hide", pressed=True).wait_for()
    assert site_rules(store) == {"example.org": "hide"}
    dashboard.get_by_role("button", name="Remove the rule").click()
    dashboard.get_by_role("button", name="Hide").wait_for(state="detached")

    dashboard.get_by_role("button", name="Start the test").click()
    dashboard.get_by_text("No search has been decided yet").wait_for()
    assert load_settings(store, RankingSettings).interleave
