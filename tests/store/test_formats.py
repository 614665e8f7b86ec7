"""What a release stored opens, whole, in every later one.

Each file in formats/ is a backup of the demo's simulated home, cut to three photos and two participants, as the release
with that format wrote it. A new format adds a file. None is ever changed.
"""

from pathlib import Path

import pytest

from readlight import pipeline
from readlight.keeping.backups import restore_backup
from readlight.keeping.rebuilding import rebuild
from readlight.memory.search import search_history
from readlight.settings import load_settings
from readlight.settings.ranking import RankingSettings
from readlight.settings.sites import SiteSettings
from readlight.store import schema
from readlight.store.corrections import site_rules
from readlight.store.events import events_of_visit
from readlight.store.gaze import stream_gaze
from readlight.store.photos import count_photos
from readlight.store.searches import recent_searches
from readlight.store.wrist import count_between
from readlight.workspace import Workspace
from tests.support.command import readlight
from tests.support.history import recent_visits

FORMATS = Path(__file__).with_name("formats")
FOREVER = (0, 2**42)


def test_the_present_format_has_its_file():
    assert (FORMATS / f"format-{max(schema.migrations())}.zip").exists()


@pytest.mark.parametrize("backup", sorted(FORMATS.glob("*.zip")), ids=lambda path: path.stem)
def test_an_earlier_home_opens_whole(home, backup, tmp_path):
    restore_backup(home, backup)
    with Workspace(home) as workspace:
        store = workspace.store
        assert search_history(workspace, "sourdough")[0].title == "Keeping a sourdough starter alive"
        assert rebuild(workspace) == 10

        visits = {visit.title: visit for visit in recent_visits(store, 99)}
        jaguars = visits["The jaguars of the Pantanal"]
        assert (len(visits), round(jaguars.dwell_s), jaguars.attention_source) == (7, 106, "gaze")
        assert jaguars.arousal > 1
        assert all(len(events_of_visit(store, visit.id)) == visit.last_seq + 1 for visit in visits.values())
        latest = recent_searches(store, 1)[0]
        assert (latest.query, latest.order[:3], latest.clicks[0].index) == ("jaguar", [8, 3, 6], 6)
        counts = len(list(stream_gaze(store))), count_between(store, *FOREVER), count_photos(store, *FOREVER)
        assert counts == (4_155, 8_610, 3)
        assert load_settings(store, RankingSettings).strength_percent == 80
        assert load_settings(store, SiteSettings).excluded == ("diary.example",)
        assert site_rules(store) == {"zoology.example": "pin"}

    readlight(home, "study", "export", "demo", "--bids", tmp_path / "bids")
    assert sorted(path.name for path in (tmp_path / "bids").glob("sub-*")) == ["sub-SIM01", "sub-SIM02"]


def test_a_home_of_format_6_ranks_before_it_is_indexed_again_and_after(home):
    restore_backup(home, FORMATS / "format-6.zip")
    with Workspace(home) as workspace:
        store, latest = workspace.store, recent_searches(workspace.store, 1)[0]
        outdated = "SELECT count(*) FROM passage_gists WHERE is_outdated"
        assert store.value(outdated) > 0
        before = pipeline.rerank(workspace, "the jaguar", latest.results, latest.t_ms).order
        pipeline.finish(workspace)
        after = pipeline.rerank(workspace, "the jaguar", latest.results, latest.t_ms).order
        assert set(before[:3]) == set(after[:3]) == {8, 3, 6}
        assert (store.value(outdated), store.value("SELECT count(*) FROM unindexed_pages")) == (0, 0)
