"""The whole path, with the real extension and companion: read a page, and see the next search reordered."""

import itertools
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from readlight.clock import iso_utc, now_ms
from readlight.protocol.events import Presence, ViewportShown
from readlight.sensors.camera.concentration import RESTING_CONCENTRATION
from readlight.server.pairing import write_extension
from readlight.store.events import events_of_visit
from readlight.store.gaze import GazeSample, add_gaze, gaze_between
from readlight.store.interest import interest_of_visit
from readlight.store.searches import recent_searches
from readlight.store.visits import waiting_visits
from tests.support.chromium import Browser
from tests.support.command import readlight
from tests.support.companion import RunningCompanion
from tests.support.face_video import face_video
from tests.support.history import recent_visits
from tests.support.main_job import OFFER, SEARCH_URL, SENSES, SHOWN_ORDER, article, result_page

ROOT = Path(__file__).parents[2]
CALM, EXPRESSIVE = (0.95, RESTING_CONCENTRATION), (0.1, 0.95)

_numbers = itertools.count()


class Reader:
    def __init__(self, browser, companion, store):
        self.browser, self.store = browser, store
        browser.wait_for(lambda: "is connected" in companion.get("/welcome/connection").text)
        self.page = browser.context.new_page()
        self._socket = companion.socket()

    def open(self, *topics):
        """Returns once the companion has the page's words, so that the time that follows is all reading."""
        url = f"https://notebook.example/{next(_numbers)}"
        self.browser.serve(url, article(*topics))
        self.page.goto(url)
        (visit,) = self.browser.wait_for(lambda: [v for v in recent_visits(self.store, 9) if v.url == url])
        self.browser.wait_for(
            lambda: {Presence, ViewportShown} <= set(map(type, events_of_visit(self.store, visit.id)))
        )
        return visit

    def stay(self, seconds):
        start_ms = now_ms()
        self.page.wait_for_timeout(seconds * 1000)
        return start_ms, now_ms()

    def look_at(self, topic, seconds, face=CALM):
        """Simulated gaze across a paragraph. Its place on the screen comes from a real mouse event in the margin."""
        self.page.evaluate("void (onmousemove = (e) => (self.corner = [e.screenX - e.clientX, e.screenY - e.clientY]))")
        self.page.mouse.move(5, 300 + next(_numbers) % 2)
        left, top, width, height = self.page.evaluate("[...corner, screen.width, screen.height]")
        box = self.page.locator(f"#{topic}").bounding_box()
        start_ms = now_ms() + 200
        self.stay(seconds + 0.4)
        samples = [
            GazeSample(
                start_ms + step * 66,
                (left + box["x"] + box["width"] * (step % 10 + 0.5) / 10) / width,
                (top + box["y"] + box["height"] * (step % 3 + 0.5) / 3) / height,
                0.05,
                *face,
            )
            for step in range(seconds * 15)
        ]
        add_gaze(self.store, samples)

    def search(self):
        """The senses in the order shown."""
        self._socket.call("foresee", query="jaguar")
        earlier = len(recent_searches(self.store, 99))
        self.browser.serve(SEARCH_URL, result_page())
        self.page.goto(SEARCH_URL)

        def ranked():
            if offer := self.page.evaluate_handle(OFFER).as_element():
                offer.click()
            # A search is first recorded as unanswered, and again when its answer has come.
            found = recent_searches(self.store, 99)
            return len(found) > earlier and found[0].outcome == "ranked" and found[0]

        search = self.browser.wait_for(ranked)
        assert self.page.evaluate(SHOWN_ORDER) == search.order
        return [SENSES[index] for index in search.order]


@pytest.fixture
def reader(browser, companion, store):
    return Reader(browser, companion, store)


def mean_place(senses, sense):
    return sum(place for place, shown in enumerate(senses) if shown == sense) / senses.count(sense)


def install(source, tmp_path):
    """The command and environment of Readlight installed away from the checkout, with this environment's libraries."""
    options = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation", "--no-compile"]
    subprocess.run(
        [sys.executable, "-m", "pip", "install", *options, "--target", tmp_path / "site", source], check=True
    )
    env = {"PYTHONPATH": str(tmp_path / "site")}
    where = "from readlight.assets import *; print(extension_folder()); print(model_path('minilm_tokenizer.json'))"
    found = subprocess.check_output([sys.executable, "-c", where], env=os.environ | env, cwd=tmp_path, text=True)
    assert [Path(line).is_relative_to(tmp_path / "site") for line in found.splitlines()] == [True, True]
    return {"command": [tmp_path / "site/bin/readlight"], "env": env}


@pytest.fixture
def installed_wheel(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path / "dist"]
    subprocess.run(build, cwd=ROOT, check=True)
    return install(*(tmp_path / "dist").glob("*.whl"), tmp_path)


def test_half_a_minute_on_one_sense_lifts_it_and_the_page_learns_nothing(
    playwright, installed_wheel, home, store, tmp_path
):
    with RunningCompanion(home, **installed_wheel) as companion:
        readlight(home, "extension", "--out", tmp_path / "extension", **installed_wheel)
        with Browser(playwright, tmp_path / "profile", tmp_path / "extension") as browser:
            reader = Reader(browser, companion, store)
            assert reader.search() == SENSES

            reader.open("cat")
            reader.stay(30)
            assert reader.search()[:3] == ["cat"] * 3

            # DevTools sees more than a page can: closed shadow roots too.
            dom = str(
                browser.context.new_cdp_session(reader.page).send("DOM.getDocument", {"depth": -1, "pierce": True})
            )
            kept = reader.page.evaluate(
                "JSON.stringify([localStorage, sessionStorage, history.state, document.cookie])"
            )
            assert "Panthera onca" in dom
            for secret in "notebook", "shrunk", "single bite", "survives":
                assert secret not in (dom + kept).lower()

            overview = companion.get("/").text
            assert "notebook.example" in overview
            assert "up 5" in overview


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a git checkout")
def test_installed_from_a_git_address_it_ranks_with_no_network_at_all(home, tmp_path):
    offline = ["unshare", "--map-root-user", "--net"]
    if not shutil.which("unshare") or subprocess.run([*offline, "true"]).returncode:
        pytest.skip("needs Linux network namespaces")
    installed = install(f"git+{ROOT.as_uri()}", tmp_path)
    done = readlight(home, "demo", "--no-serve", command=offline + installed["command"], env=installed["env"])
    assert "Jaguar (Panthera onca) ↑" in done.stdout
    readlight(home, "extension", "--out", tmp_path / "extension", **installed)
    assert (tmp_path / "extension/content/joined.js").is_file()


@pytest.mark.parametrize(("looked_at", "other"), [("cat", "car"), ("car", "cat")])
def test_gaze_on_one_of_two_topics_lifts_that_one(reader, looked_at, other):
    reader.open("cat", "car")
    reader.look_at(looked_at, 12)
    senses = reader.search()
    assert senses[0] == looked_at
    assert mean_place(senses, looked_at) + 2 < mean_place(senses, other)


@pytest.mark.parametrize(("expressive", "other"), [("cat", "car"), ("car", "cat")])
def test_with_equal_gaze_the_passage_read_with_a_non_neutral_face_wins(reader, expressive, other):
    reader.open("cat", "car")
    for topic in "cat", "car":
        reader.look_at(topic, 6, EXPRESSIVE if topic == expressive else CALM)
    senses = reader.search()
    assert mean_place(senses, expressive) < mean_place(senses, other)


def test_with_equal_gaze_the_page_read_with_a_raised_heart_rate_wins(reader, home, store, tmp_path):
    spans = {}
    for topic in "cat", "car":
        visit = reader.open(topic)
        reader.look_at(topic, 12)
        spans[topic] = range(visit.start_ms, now_ms())
    before = reader.search()
    behind, ahead = sorted(spans, key=lambda topic: -mean_place(before, topic))

    times = range(spans["cat"].start - 300_000, now_ms(), 1000)
    rows = [f"{iso_utc(t_ms)},{(92 if t_ms in spans[behind] else 66) + t_ms // 1000 % 3}" for t_ms in times]
    (tmp_path / "pulse.csv").write_text("\n".join(["time,bpm", *rows]))
    readlight(home, "wrist", "import", tmp_path / "pulse.csv")

    after = reader.search()
    assert mean_place(after, behind) < mean_place(after, ahead)


@pytest.mark.parametrize("source", ["still photograph", "real video"])
def test_a_video_of_a_face_puts_gaze_and_concentration_on_words(playwright, home, store, tmp_path, source, request):
    video = tmp_path / "face.avi"
    if source == "real video":
        video = request.getfixturevalue("shared_data") / "videos/single_face.mp4"
    else:
        face_video(video)
    with RunningCompanion(home, "--camera", video) as companion:
        write_extension(store, tmp_path / "extension", companion.port)
        with Browser(playwright, tmp_path / "profile", tmp_path / "extension") as browser:
            reader = Reader(browser, companion, store)
            visit = reader.open("cat", "car")
            browser.wait_for(lambda: len(gaze_between(store, visit.start_ms, now_ms())) > 100, 120)
            reader.search()
            browser.wait_for(lambda: not waiting_visits(store, 1))

    assert recent_visits(store, 1)[0].attention_source in ("gaze", "mixed")
    gazed_at = [passage for passage in interest_of_visit(store, visit.id) if passage.concentration is not None]
    assert gazed_at
    assert all(passage.concentration > 0 for passage in gazed_at)
    assert any(word.interest > 0 for passage in gazed_at for word in passage.words())
