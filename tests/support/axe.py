"""axe-core on a page, light and dark."""

from pathlib import Path

import pytest

AXE = Path(__file__).parents[2] / "node_modules/axe-core/axe.min.js"

needs_axe = pytest.mark.skipif(not AXE.exists(), reason="needs `npm install`")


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
