import msgspec

from readlight.store.corrections import site_rules
from tests.ranking.senses import CAT, JAGUAR
from tests.support.companion import RunningCompanion

FORM = {"Content-Type": "application/x-www-form-urlencoded"}


def test_a_ranking_is_explained_and_corrected_after_a_restart(reader, home):
    reader.read(CAT, title="Big cats")
    with RunningCompanion(home) as companion:
        ranking = companion.socket().call("rerank", query="jaguar", results=JAGUAR)
    assert b"cats" not in msgspec.json.encode(ranking)
    best = {"ranking": ranking["ranking"], "index": ranking["order"][0]}
    with RunningCompanion(home) as companion:
        socket = companion.socket()
        assert socket.call("explain", **best)["passages"][0]["title"] == "Big cats"
        socket.call("less_like_this", **best)
        socket.call("site_rule", site="https://www.Site3.example/page", rule="hide")
        again = socket.call("rerank", query="jaguar", results=JAGUAR)
        assert (again["order"][-2:], again["hidden"]) == ([best["index"], 2], [2])
        unknown = socket.ask({"type": "call", "name": "explain", "arguments": best | {"index": 99}})
        assert "no longer" in unknown["message"]


def test_the_page_shows_markup_as_text_and_refuses_what_is_not_a_rule(reader, companion, store):
    reader.read(CAT, title="<img src=x>")
    assert "&lt;img src=x&gt;" in companion.get("/interests").text
    for path, body in (("sites", "site=a.example&rule=burn"), ("sites", "site=a+b&rule=pin"), ("1", "emphasis=9")):
        assert companion.post(f"/interests/{path}", body, headers=FORM).status == 400
    assert site_rules(store) == {}
