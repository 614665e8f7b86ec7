import json
import zipfile

import pytest

from readlight.store import tokens
from readlight.store.tokens import CODE_GUESSES, issue_pairing_code, redeem_pairing_code
from tests.support.command import readlight

FORM = {"Content-Type": "application/x-www-form-urlencoded"}


def test_a_code_pairs_once_and_its_token_can_be_listed_and_revoked(companion, home):
    code = readlight(home, "pair").stdout.strip()
    assert companion.get("/settings", headers={"Authorization": f"Bearer {code.replace(' ', '')}"}).status == 401
    token = companion.post("/pair", f"code={code}&browser=firefox", headers=FORM, token=False).json["token"]
    assert companion.post("/pair", f"code={code}", headers=FORM, token=False).status == 401
    socket = companion.socket(hello=False)
    assert socket.ask({"type": "hello", "token": token})["type"] == "ack"

    listed = readlight(home, "token", "list").stdout
    assert token not in listed
    (number,) = [line.split()[0] for line in listed.splitlines() if "firefox" in line]
    readlight(home, "token", "revoke", number)
    assert socket.reply()["code"] == "unauthorized"
    assert socket.reply() is None
    assert companion.get("/settings", headers={"Authorization": f"Bearer {token}"}).status == 401
    assert "no token number" in readlight(home, "token", "revoke", number, check=False).stderr


@pytest.mark.parametrize(("wrong_guesses", "pairs"), [(CODE_GUESSES - 1, True), (CODE_GUESSES, False)])
def test_a_code_allows_only_a_few_guesses(store, wrong_guesses, pairs):
    code = issue_pairing_code(store)
    assert not any(redeem_pairing_code(store, "wrong") for _ in range(wrong_guesses))
    assert redeem_pairing_code(store, code) == pairs


def test_a_code_ends_with_its_time_or_with_the_next_code(store, monkeypatch):
    first, second = issue_pairing_code(store), issue_pairing_code(store)
    assert not redeem_pairing_code(store, first)
    later_ms = tokens.now_ms() + tokens.CODE_LIFETIME_MS + 1
    monkeypatch.setattr(tokens, "now_ms", lambda: later_ms)
    assert not redeem_pairing_code(store, second)


def test_the_store_packages_hold_no_token_and_only_their_own_browsers_keys(home, tmp_path):
    chromium, firefox = readlight(home, "package", "--out", tmp_path / "out").stdout.splitlines()
    for path, own, foreign in (chromium, "service_worker", "scripts"), (firefox, "scripts", "service_worker"):
        with zipfile.ZipFile(path) as archive:
            background = json.loads(archive.read("manifest.json"))["background"]
            assert (own in background, foreign in background) == (True, False)
            assert {"background/main.js", "content/joined.js"} <= set(archive.namelist())
            permissions = set(json.loads(archive.read("manifest.json"))["permissions"])
            assert permissions & {"webNavigation", "webRequest"} == {
                "webRequest" if path == firefox else "webNavigation"
            }
            assert "pairing.json" not in archive.namelist()
