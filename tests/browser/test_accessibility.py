"""axe-core on one example of every kind of page that the demo's dashboard links to, light and dark."""

import re
from urllib.parse import urlsplit

import pytest

from readlight.settings import change_settings
from readlight.settings.research import ResearchSettings
from tests.support.axe import needs_axe, serious_findings
from tests.support.demo import copy_demo

pytestmark = needs_axe


@pytest.fixture
def home(home, tmp_path_factory):
    copy_demo(tmp_path_factory, home)
    return home


def kind_of(url):
    return re.sub(r"\d+|(?<=/help/)(?!getting-started).+", "0", urlsplit(url).path)


def test_no_page_has_a_serious_finding(dashboard, companion, store):
    change_settings(store, ResearchSettings, enabled=True)
    waiting, seen, findings = [f"{companion.address}/"], {"/"}, []
    while waiting:
        assert dashboard.goto(url := waiting.pop()).ok, url
        findings += serious_findings(dashboard)
        for link in dashboard.evaluate("[...document.querySelectorAll('a[href]:not([download])')].map((a) => a.href)"):
            if str(link).startswith(companion.address) and kind_of(link) not in seen:
                seen.add(kind_of(link))
                waiting.append(link)
    assert {"/settings", "/history/visit/0", "/timeline", "/photos/0", "/studies/demo", "/methods", "/help/0"} <= seen
    assert findings == []

    dashboard.evaluate("document.querySelector('main').append(document.createElement('button'))")
    assert {finding[2] for finding in serious_findings(dashboard)} == {"button-name"}
