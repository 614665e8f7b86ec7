import json
import re

import pytest
import websocket

from readlight.home import Home
from readlight.server.app import create_companion
from readlight.store.database import Store
from readlight.store.tokens import issue_token
from tests.support.companion import RunningCompanion


@pytest.fixture(scope="module")
def companion(tmp_path_factory):
    with RunningCompanion(Home(tmp_path_factory.mktemp("access") / "home")) as companion:
        yield companion


@pytest.fixture(scope="module")
def routes(companion):
    """Every method of every route, with its variable parts filled in."""
    with Store(companion.home.database) as store:
        rules = create_companion(companion.home, store, 1).app.url_map.iter_rules()
    return [(method, re.sub(r"<[^>]+>", "1", rule.rule)) for rule in rules for method in sorted(rule.methods)]


def sign_in(companion):
    answer = companion.get(companion.login_link().removeprefix(companion.address), token=False)
    assert answer.status == 302
    return answer.headers["Set-Cookie"]


def test_health_is_open_and_tells_nothing_more(companion):
    assert companion.get("/health", token=False).json == {"status": "ok"}


@pytest.mark.parametrize(
    "headers",
    [{}, {"Authorization": "Bearer wrong"}, {"Authorization": "Bearer é"}, {"Origin": "moz-extension://other"}],
)
def test_every_route_is_refused_without_a_valid_token(companion, routes, headers):
    assert ("POST", "/api/rerank") in routes
    for method, path in routes:
        if path not in ("/health", "/login", "/pair"):
            assert companion.request(method, path, headers=headers, token=False).status == 401, (method, path)


def test_the_two_routes_that_take_a_code_refuse_a_wrong_one(companion):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    assert companion.get("/login?code=12345678", token=False).status == 401
    assert companion.post("/pair", "code=12345678", headers=form, token=False).status == 401


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "rebound.example"},
        {"Host": "127.0.0.1.rebound.example"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "https://page.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused_even_with_a_token(companion, routes, headers):
    for method, path in routes:
        assert companion.request(method, path, headers=headers).status == 403, (method, path)


@pytest.mark.parametrize(
    "path",
    [
        "//api/search?q=a",
        "/health/../api/search?q=a",
        "/%61pi/search?q=a",
        "/API/search",
        "/health/",
        "/static/../app.py",
    ],
)
def test_an_oddly_spelled_path_is_refused(companion, path):
    assert companion.get(path, token=False).status in (400, 401)


def test_a_login_link_works_once(companion):
    path = companion.login_link().removeprefix(companion.address)
    assert "HttpOnly" in companion.get(path, token=False).headers["Set-Cookie"]
    assert companion.get(path, token=False).status == 401


@pytest.mark.parametrize(
    ("wanted", "reached"), [("/sites?a=1", "/sites?a=1"), ("//b.example", "/"), ("/%09/b.example", "/"), ("/%5Cb", "/")]
)
def test_a_login_link_leads_only_to_the_dashboard(companion, wanted, reached):
    path = f"{companion.login_link().removeprefix(companion.address)}&next={wanted}"
    assert companion.get(path, token=False).headers["Location"] == reached


def test_an_expired_link_and_a_link_used_as_a_token_are_refused(companion):
    with Store(companion.home.database) as store:
        fresh, expired = issue_token(store, "link", lifetime_ms=60_000), issue_token(store, "link", lifetime_ms=-1)
    assert companion.get(f"/login?code={expired}", token=False).status == 401
    assert companion.get("/settings", headers={"Authorization": f"Bearer {fresh}"}).status == 401
    assert companion.get(f"/login?code={companion.token}", token=False).status == 401


def test_the_cookie_counts_only_from_the_dashboard_itself(companion):
    cookie = {"Cookie": sign_in(companion).partition(";")[0]}
    form = {"body": "site=a.example&excluded=yes", "token": False}
    posting = cookie | {"Content-Type": "application/x-www-form-urlencoded"}
    assert companion.get("/privacy", headers=cookie, token=False).status == 200
    assert companion.post("/sites", headers=posting | {"Origin": companion.address}, **form).status == 303
    assert companion.post("/sites", headers=posting | {"Origin": "chrome-extension://other"}, **form).status == 401
    embedded = cookie | {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "script"}
    assert companion.get("/privacy", headers=embedded, token=False).status == 401


def test_the_socket_hangs_up_on_anyone_who_does_not_begin_with_a_token(companion):
    for first in {"type": "hello", "token": "wrong"}, {"type": "hello"}, {"type": "call", "name": "login"}:
        socket = companion.socket(hello=False)
        assert socket.ask(first)["code"] == "unauthorized"
        assert socket.reply() is None
        assert not socket.notices


def test_the_socket_takes_the_token_in_a_header(companion):
    socket = companion.socket(hello=False, header={"Authorization": f"Bearer {companion.token}"})
    assert socket.ask({"type": "status"})["type"] == "ack"


@pytest.mark.parametrize("options", [{"origin": "https://page.example"}, {"host": "rebound.example"}])
def test_the_socket_is_closed_to_foreign_pages(companion, options):
    with pytest.raises(websocket.WebSocketBadStatusException, match="403"):
        companion.socket(**options)


def test_no_token_is_stored_in_the_database(companion):
    paired = json.loads((companion.home.extension / "pairing.json").read_text())["token"]
    stored = b"".join(path.read_bytes() for path in companion.home.folder.glob("readlight.db*"))
    assert b"extension" in stored
    assert companion.token.encode() not in stored
    assert paired.encode() not in stored


def test_pages_carry_a_strict_policy(companion):
    policy = companion.get("/settings").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "frame-ancestors 'none'" in policy
    assert "unsafe" not in policy
