"""Takes the manual's pictures from the real product, on the demo's simulated reader: `python -m tests.pictures`."""

import io
import json
import tempfile
from html import escape
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from readlight.demo.visitor import scene
from readlight.home import Home
from readlight.settings import change_settings
from readlight.settings.history import HistorySettings
from tests.support.chromium import Browser
from tests.support.companion import RunningCompanion
from tests.support.demo import serving_demo
from tests.support.recorded import article, recording

PICTURES = Path(__file__).parents[1] / "docs/pictures"
SCREEN = {"viewport": {"width": 1300, "height": 740}, "device_scale_factor": 1.5, "locale": "en-GB"}
ENGINE = {"name": "example", "title": "Example Search", "hosts": ["search.example"], "path": "^/find$"}
ENGINE |= {"query_parameters": ["q"], "result": "#hits > li", "link": "h2 a", "snippet": "p"}


def save(name, page, **options):
    # Until the results have moved and the frames have drawn.
    page.wait_for_timeout(1500)
    picture = Image.open(io.BytesIO(page.screenshot(**options))).convert("RGB")
    picture.quantize(256, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE).save(PICTURES / name, optimize=True)


def of_the_demo(playwright, folder):
    with serving_demo(Home(folder / "home")) as link, Browser(playwright, folder / "plain", **SCREEN) as browser:
        page = browser.open(link)
        page.get_by_text("Reordered by Readlight").wait_for()
        page.wait_for_function("() => document.getAnimations().length === 0")
        page.locator("#results button").first.click()
        save("demo.png", page)


def of_set_up(playwright, folder):
    home = Home(folder / "new")
    with RunningCompanion(home) as companion, Browser(playwright, folder / "plain", **SCREEN) as browser:
        page = browser.open(companion.login_link())
        usual = "~/.local/share/readlight/extension"
        page.get_by_text(str(home.extension), exact=True).evaluate("(code, text) => code.textContent = text", usual)
        end = page.locator("#camera").bounding_box()
        whole = {"x": 0, "y": 0, "width": SCREEN["viewport"]["width"], "height": end["y"] + end["height"] + 20}
        save("set-up.png", page, full_page=True, clip=whole)


def of_the_extension(playwright, folder):
    """Run it after `of_the_demo`, whose home it uses."""
    (folder / "home/engines/example.json").write_text(json.dumps(ENGINE))
    hits = "".join(
        f'<li><h2><a href="{url}">{escape(title)}</a></h2><p>{escape(snippet)}</p>'
        for url, title, snippet in scene().results
    )
    style = (
        "body { margin: 20px 50px; font: 15px system-ui } ol { padding: 0; list-style: none } p { margin: 2px 0 18px }"
    )
    style += "h2 { margin: 0; font: 19px system-ui } a { text-decoration: none } input { font: inherit; padding: 8px }"
    with recording(playwright, folder, **SCREEN) as recorded:
        page = recorded.browser.open(recorded.companion.login_link())
        save("home.png", page)
        recorded.companion.post("/api/rerank", {"query": "a", "results": [{"url": "https://a.example", "title": "a"}]})
        change_settings(recorded.store, HistorySettings, read_before=False)
        page.set_viewport_size({"width": 860, "height": 380})
        url = f"https://search.example/find?q={scene().query}"
        recorded.browser.serve(
            url, f'<!doctype html><style>{style}</style><input value="{scene().query}"><ol id="hits">{hits}</ol>'
        )
        page.goto(url)
        page.locator("readlight-marker .up").first.wait_for()
        save("results.png", page)
        popup = recorded.popup(recorded.read("https://wildlife.example/otters", article("otters")))
        popup.get_by_role("heading", name="Recording").wait_for()
        save("popup.png", popup, clip=popup.locator("body").bounding_box(), scale="css")


if __name__ == "__main__":
    PICTURES.mkdir(exist_ok=True)
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as name:
        for take in of_the_demo, of_set_up, of_the_extension:
            take(playwright, Path(name))
