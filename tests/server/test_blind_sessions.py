"""What a session serves, sets and refuses so that its conditions can be compared."""

import codecs
import re

from readlight.clock import now_ms
from readlight.reading.recording import record_events
from readlight.reading.simulated import Stay, simulate_visit
from readlight.settings import load_settings
from readlight.settings.camera import CameraSettings
from readlight.store.corrections import dislikes, site_rules
from readlight.store.database import Store
from readlight.store.gaze import add_gaze
from readlight.studies import folders
from readlight.studies.folders import save_participant
from readlight.studies.records import Calibration, Consent, Participant
from tests.ranking.senses import CAR, CAR_RESULTS, CAT, CAT_RESULTS, JAGUAR
from tests.support.frozen_study import write_study
from tests.support.sessions import PAGE, Lab, urls_in

OWN = """
title = "Own"
consent = "Yes."
design = "between"
conditions = [{name = "a"}, {name = "b"}]
tasks = [{name = "read", instructions = "Read.", start = {a = "pages/1.html", b = "pages/2.html"}}]
"""


def lab_with(companion, protocol):
    lab = Lab(companion)
    lab.study.protocol_path.write_text(protocol)
    lab.study = folders.open_study(lab.home, "cats")
    return lab


def test_a_participant_can_neither_steer_the_study_nor_learn_their_condition(companion):
    lab = Lab(companion)
    lab.begin()
    lab.consent()
    lab.act("begin")
    lab.read("https://wild.example/cats")
    ranking = lab.socket.call("rerank", query="jaguar", results=JAGUAR)["ranking"]
    for name, arguments in {
        "exclude": {"site": "wild.example", "excluded": True},
        "forget": {"url": "https://wild.example/cats"},
        "site_rule": {"site": "site1.example", "rule": "hide"},
        "less_like_this": {"ranking": ranking, "index": 0},
        "explain": {"ranking": ranking, "index": 0},
    }.items():
        assert "closed" in lab.socket.ask({"type": "call", "name": name, "arguments": arguments})["message"]
    for path in "/sites", "/interests/sites", "/data/forget/page":
        assert lab.form(path, site="wild.example", url="https://wild.example/cats", rule="pin").status == 403
    with Store(lab.their_home.database) as store:
        assert (urls_in(lab.their_home), site_rules(store), dislikes(store)) == (["https://wild.example/cats"], {}, [])
    assert companion.get("/searches", headers=PAGE).status == 303
    assert not re.search(r"\b(ours|theirs)\b", lab.page() + lab.page("/session/data") + lab.page("/session/monitor"))

    for action in "end", "begin", "end", "skip":
        lab.act(action)
    lab.act("answer", **{"answer.liked": "1"})
    assert companion.get("/searches", headers=PAGE).status == 200


def test_the_papers_condition_weighs_gaze_by_expression_and_its_baseline_does_not(companion):
    lab = lab_with(
        companion,
        """
        title = "Methods"
        consent = "Yes."
        sites = ["example"]
        click_calibration = false
        conditions = [{name = "xu", ranker = "paper"}, {name = "at", ranker = "time"}]
        tasks = [{name = "one", instructions = "Search."}, {name = "two", instructions = "Search."}]
        """,
    )
    lab.begin()
    lab.consent()
    # Three times as long on cars with a blank face as on cats with an expressive one.
    texts, stays = [CAR.replace("\n\n", " "), CAT.replace("\n\n", " ")], [Stay(0, 90, 0.99), Stay(1, 30, 0.05)]
    visit, orders = simulate_visit("https://a.example/", "A", texts, now_ms() - 200_000, stays, camera=True), []
    with Store(lab.their_home.database) as store:
        assert not load_settings(store, CameraSettings).learn_from_clicks
        record_events(store, "reading", visit.events)
        add_gaze(store, visit.gaze)
        for _ in lab.study.protocol.tasks:
            lab.act("begin")
            orders.append(lab.socket.call("rerank", query="jaguar", results=JAGUAR)["order"])
            lab.act("end")
    by_paper, by_time = orders
    assert set(by_time[:3]) == CAR_RESULTS != set(by_paper[:3])
    assert sum(map(by_paper.index, CAT_RESULTS)) < sum(map(by_time.index, CAT_RESULTS))


def test_only_the_pages_folder_is_served_and_only_during_a_session(companion, tmp_path):
    lab = lab_with(companion, OWN)
    own = {"headers": {"Host": f"study.localhost:{companion.port}"}, "token": False}
    assert "pages/1.html and 1 more" in lab.form("/studies/cats/sessions", passcode="1234").text
    write_study(lab.study.folder, OWN)
    pages = lab.study.folder / "pages"
    (pages / "note pad.html").write_bytes(codecs.BOM_UTF16_LE + "<p>Grüße".encode("utf-16-le"))
    (pages / "old.html").write_bytes(b"<meta charset=latin1><p>Gr\xfc\xdfe")
    (pages / ".secret").write_text("hidden")
    (pages / "link.txt").symlink_to(lab.study.protocol_path)
    assert companion.get("/pages/1.html", **own).status == 403

    lab.begin()
    lab.consent()
    lab.act("begin")
    number = {"a": 1, "b": 2}[lab.participant.condition_order[0]]
    assert f'"http://study.localhost:{companion.port}/pages/{number}.html"' in lab.page()
    assert companion.get("/pages/note%20pad.html", **own).text == "<p>Grüße"
    old = companion.get("/pages/old.html", **own)
    assert (old.body[-5:], old.headers["Content-Type"]) == (b"Gr\xfc\xdfe", "text/html")
    for path in "/pages/.secret", "/pages/link.txt", "/pages/../protocol.toml", "/session", "/api/search?q=a", "/ws":
        assert companion.get(path, **own).status == 404
    lab.end()

    (pages / "1.html").write_text("Another stimulus")
    assert "pages and searches of cats differ" in lab.form("/studies/cats/sessions", passcode="1234").text


def test_a_failed_calibration_is_listed_with_its_error(companion):
    lab = Lab(companion)
    save_participant(
        lab.study, Participant("P1", Consent(1, "Yes."), calibrations=(Calibration(2, 0.3, 12.34, False),))
    )
    for path in "/studies/cats", "/studies/cats/participants/P1":
        assert "12.3° (failed)" in lab.page(path)
