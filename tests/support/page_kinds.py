"""Reads pages as a description says, and compares what was stored with it.

A description has the keys of tests/browser/pages/expected.json.
"""

from contextlib import suppress

from readlight.memory.search import search_history
from readlight.reading.derive import work_out
from readlight.store.passages import passages_of_visit

PATIENCE_S = 60


def check(recorded, workspace, case, body, frames=None):
    try:
        visit(recorded, case, body, frames)
        if case["must"]:
            with suppress(AssertionError):
                recorded.browser.wait_for(lambda: not lacking(recorded, workspace, case), PATIENCE_S)
            wrong = lacking(recorded, workspace, case) + faults(recorded, case)
            assert not wrong, (wrong, recorded.passages(case["url"]))
        else:
            recorded.wait_for_icon("Excluded" if case.get("private") else "Not recorded")
            assert recorded.visits(case["url"]) == []
    finally:
        recorded.close_tabs()


def visit(recorded, case, body, frames=None):
    """Where the description says to read for a while, this waits for the page's text to be stored."""
    browser = recorded.browser
    browser.serve(case["url"], body, {"Content-Type": case["type"]} if "type" in case else None)
    for url, inner in (frames or {}).items():
        browser.serve(url, inner)
    page = browser.open(case["url"])
    for step, argument in case.get("steps", []):
        if step == "click":
            page.click(argument)
        elif step == "wheel":
            page.mouse.wheel(0, argument)
            page.wait_for_timeout(1_500)
        elif not case.get("private"):
            recorded.wait_for_text(case["url"])
    return page


def lacking(recorded, workspace, case):
    """What the description expects that has not happened yet."""
    url, store = case["url"], recorded.store
    text, attended = recorded.text(url), []
    for stored in recorded.visits(url) if case.get("attended") else []:
        texts = {passage.id: passage.text for passage in passages_of_visit(store, stored.id).values()}
        attended += [texts[each.passage_id] for each in work_out(store, stored)[0].passages if each.attention_s > 0]
    missing = [phrase for phrase in case["must"] if phrase not in text]
    missing += [f"attention on {phrase}" for phrase in case.get("attended", []) if phrase not in " ".join(attended)]
    return missing or [
        f"a hit for {query}"
        for query in case.get("find", [])
        if url not in [hit.url for hit in search_history(workspace, query)]
    ]


def faults(recorded, case):
    text = recorded.text(case["url"])
    stored = [f"stored: {phrase}" for phrase in case.get("must_not", []) if phrase in text]
    return stored + [f"not once: {phrase}" for phrase in case.get("once", []) if text.count(phrase) != 1]
