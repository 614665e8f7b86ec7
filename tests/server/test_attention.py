import pytest

from readlight.protocol.events import Shown, ViewportShown
from readlight.reading.simulated import Stay, simulate_visit
from readlight.store.gaze import add_gaze
from readlight.store.interest import interest_of_visit
from readlight.store.visits import visit_by_key
from tests.support.waiting import wait_for

TEXTS = ["The jaguar hunts by the river at night. " * 8, "This saloon has a new engine and gearbox. " * 8]


@pytest.fixture
def read(store):
    """Ten seconds of gaze on the second passage, with a wholly neutral face."""
    stays = [Stay(1, 10, neutral=1)]
    visit = simulate_visit("https://example.org/", "Jaguar", TEXTS, 1_700_000_000_000, stays, camera=True)
    add_gaze(store, visit.gaze)
    return visit


def test_changing_the_method_derives_the_history_again(companion, store, read):
    companion.socket().events("visit-one", read.events)

    def interest():
        return [passage.interest for passage in interest_of_visit(store, visit_by_key(store, "visit-one").id)]

    assert sum(wait_for(interest)) == pytest.approx(10, rel=0.05)
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    assert companion.post("/settings/attention", "method=paper", headers=form).status == 303
    wait_for(lambda: interest() == [0, 0])


def test_heat_is_that_of_the_words_on_the_latest_screen(companion, read):
    socket = companion.socket()
    assert socket.call("heat", visit="visit-one") == {"window": None, "word_height_px": 0, "spots": []}
    socket.events("visit-one", read.events)
    heat = [spot[3] for spot in socket.call("heat", visit="visit-one")["spots"]]
    assert len(heat) == 128
    assert 0 <= sum(heat[:64]) < sum(heat[64:]) / 10
    assert max(heat) <= 1

    socket.events("visit-one", [ViewportShown(len(read.events), read.end_ms, 0, 900, [Shown(1, 0, 50)])])
    spots = socket.call("heat", visit="visit-one")["spots"]
    assert spots[0][:3] == [20, 960, 40]
    assert [spot[3] for spot in spots] == pytest.approx(heat[64:], abs=0.01)
