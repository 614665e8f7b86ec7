import json
import re

import pytest

from readlight.assets import extension_folder
from readlight.clock import now_ms
from readlight.errors import ReadlightError
from readlight.protocol.events import Result, Searched, VisitBegan
from readlight.server.engines import MAX_FILE_CHARS, added_engines, engines_folder, shipped_engines
from readlight.settings import change_settings
from readlight.settings.engines import EngineSettings

LIBRARY = {
    "name": "library",
    "title": "Bücherei",
    "hosts": ["library.example"],
    "path": "^/find$",
    "query_parameters": ["q"],
    "result": "li",
    "link": "a",
}


def save(home, name, text, encoding="utf-8"):
    engines_folder(home).mkdir(exist_ok=True)
    (engines_folder(home) / name).write_text(text, encoding=encoding)


def test_every_shipped_file_is_valid_and_in_the_index():
    files = {path.stem for path in (extension_folder() / "engines").glob("*.json")} - {"index"}
    assert {engine.name for engine in shipped_engines()} == files


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_reads_the_same_however_it_was_saved(home, encoding):
    save(home, "Library.JSON", json.dumps(LIBRARY, indent=2, ensure_ascii=False).replace("\n", "\r\n"), encoding)

    additions = added_engines(home, EngineSettings())

    assert ([engine.title for engine in additions.engines], additions.faults) == (["Bücherei"], [])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "truncated"),
        ("{'name': 1}", "malformed"),
        ("[" * 50_000, "Expected `object`"),
        (" " * (MAX_FILE_CHARS + 1), "limit"),
        (json.dumps(LIBRARY | {"snipet": "p"}), "unknown field `snipet`"),
        (json.dumps(LIBRARY | {"path": "(["}), "not a regular expression"),
        (json.dumps(LIBRARY | {"path": "(?i)find"}), "a browser's regular expressions lack"),
        (json.dumps(LIBRARY | {"hosts": ["https://library.example/"]}), "not a host"),
        (json.dumps(LIBRARY | {"hosts": ["*.org"]}), "not a host"),
        (json.dumps(LIBRARY | {"hosts": []}), "`hosts` is empty"),
        (json.dumps(LIBRARY | {"query_parameters": []}), "where the query is"),
        (json.dumps(LIBRARY), "already has the name"),
    ],
    ids=lambda value: value[-24:].strip(),
)
def test_a_bad_file_is_named_with_its_fault_and_the_others_still_count(home, text, cause):
    save(home, "good.json", json.dumps(LIBRARY))
    save(home, "wrong.json", text)

    additions = added_engines(home, EngineSettings())

    assert [engine.name for engine in additions.engines] == ["library"]
    [fault] = additions.faults
    assert "wrong.json" in fault
    assert cause in fault


@pytest.mark.parametrize(
    ("address", "host", "path"),
    [
        ("https://Search.Example.org:443/", "search.example.org", "/search"),
        ("search.example.org", "search.example.org", "/"),
        ("http://localhost:8888/search?q=pasted", "localhost:8888", "/search"),
        ("https://bücher.example/my.searx/", "xn--bcher-kva.example", "/my.searx/search"),
    ],
)
def test_a_searxng_address_is_taken_as_a_browser_would_spell_it(home, address, host, path):
    [engine] = added_engines(home, EngineSettings(searxng_address=address)).engines

    assert (engine.hosts, engine.verified) == ((host,), False)
    assert re.search(engine.path, path)
    assert not re.search(engine.path, "/preferences")


@pytest.mark.parametrize("address", ["ftp://example.org", "https://", "two words", "https://a.example:port", "*.org"])
def test_what_is_not_a_web_address_is_refused(store, address):
    with pytest.raises(ReadlightError, match="not a web address"):
        change_settings(store, EngineSettings, searxng_address=address)


def test_the_companion_serves_added_engines_and_lists_faults_and_unparsed_pages(home, companion):
    save(home, "library.json", json.dumps(LIBRARY))
    save(home, "broken.json", "{")
    socket, start_ms = companion.socket(), now_ms() - 9_000
    searches = [("bing", []), ("google", []), ("google", [Result("https://a.example/")])]
    for number, (engine, found) in enumerate(searches):
        t_ms, outcome = start_ms + number, "ranked" if found else "unparsed"
        began = VisitBegan(0, t_ms, f"https://{engine}.example/", "", role="results")
        searched = Searched(1, t_ms, engine, f"<b>{engine}</b>", found, [0] * len(found), outcome)
        assert socket.events(f"visit-{number:04}", [began, searched])["type"] == "ack"

    page = companion.get("/engines").text

    assert socket.call("engines") == [LIBRARY]
    assert "broken.json" in page
    assert "&lt;b&gt;bing&lt;/b&gt;" in page
    assert re.findall(r"\d+ of \d+ read", page) == ["1 of 2 read", "0 of 1 read"]
    assert page.count("could not read the last page") == 1
