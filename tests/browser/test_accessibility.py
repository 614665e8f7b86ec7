"""axe-core on one example of every kind of page that the demo's dashboard links to, light and dark."""

import re
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests.support.demo import copy_demo

AXE = Path(__file__).parents[2] / "node_modules/axe-core/axe.min.js"

pytestmark = pytest.mark.skipif(not AXE.exists(), reason="needs `npm install`")


@pytest.fixture
def home(home, tmp_path_factory):
    copy_demo(tmp_path_factory, home)
    return home


def serious_findings(page):
    page.evaluate(AXE.read_text(encoding="utf-8"))
    found = []
    for scheme in "light", "dark":
        page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
        found += [
            (page.url, scheme, violation["id"], violation["nodes"][0]["html"][:120])
            for violation in page.evaluate("axe.run({resultTypes: ['violations']})")["violations"]
            if violation["impact"] in ("serious", "critical")
        ]
    return found


def kind_of(url):
    return re.sub(r"\d+", "0", urlsplit(url).path)


def test_no_page_has_a_serious_finding(dashboard, companion):
    waiting, seen, findings = [f"{companion.address}/"], {"/"}, []
    while waiting:
        assert dashboard.goto(url := waiting.pop()).ok, url
        findings += serious_findings(dashboard)
        for link in dashboard.evaluate("[...document.querySelectorAll('a[href]:not([download])')].map((a) => a.href)"):
            if str(link).startswith(companion.address) and kind_of(link) not in seen:
                seen.add(kind_of(link))
                waiting.append(link)
    assert {"/settings", "/history/visit/0", "/timeline", "/photos/0", "/studies/demo"} <= seen
    assert findings == []

    dashboard.evaluate("document.querySelector('main').append(document.createElement('button'))")
    assert {finding[2] for finding in serious_findings(dashboard)} == {"button-name"}
