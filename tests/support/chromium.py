"""Real Chromium with the real extension, cut off from everything but loopback."""

import json
import os
import re
import shutil
from pathlib import Path
from urllib.parse import urldefrag, urlsplit

from tests.support.waiting import wait_for

OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    # Without this it still tries four outside hosts.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE study.localhost",
]
# A pattern is matched in Playwright's driver. A function would bring each request to the companion through Python.
_ELSEWHERE = re.compile(r"^https?://(?!(127\.0\.0\.1|study\.localhost)[:/])")


def chromium_path():
    """None means Playwright's own download, which tests/run.py fetches where the system has no Chromium."""
    return os.environ.get("READLIGHT_TEST_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")


def lighten(profile):
    """Chromium preloads two web pages for its address bar, which is half of the cost of starting it.

    They are switched off as in chrome://flags, since a `--disable-features` would replace Playwright's own.
    """
    state = Path(profile) / "Local State"
    if not state.exists():
        state.parent.mkdir(parents=True, exist_ok=True)
        flags = ["webui-omnibox-popup@2", "webui-omnibox-aim-popup@2"]
        state.write_text(json.dumps({"browser": {"enabled_labs_experiments": flags}}))


class Browser:
    """Pages are served from memory under their real addresses. `options` go to Playwright's persistent context."""

    def __init__(self, playwright, profile, extension=None, args=(), **options):
        loading = [f"--load-extension={extension}", f"--disable-extensions-except={extension}"] if extension else []
        where = {"executable_path": path} if (path := chromium_path()) else {"channel": "chromium"}
        lighten(profile)
        self.context = playwright.chromium.launch_persistent_context(
            profile, args=[*OFFLINE, *loading, *args], **where, **options
        )
        self.context.set_default_timeout(90_000)
        self.pages = {}
        self.context.route(_ELSEWHERE, self._answer)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.context.close()

    @property
    def worker(self):
        """The extension's background."""
        return self.wait_for(lambda: self.context.service_workers)[0]

    def extension_url(self, path):
        return f"chrome-extension://{urlsplit(self.worker.url).hostname}/{path}"

    def serve(self, url, body, headers=None):
        self.pages[urldefrag(url).url] = (body, {"Content-Type": "text/html; charset=utf-8"} | (headers or {}))

    def open(self, url, body=None):
        """In a new tab, in front."""
        if body is not None:
            self.serve(url, body)
        page = self.context.new_page()
        page.goto(url)
        return page

    def wait_for(self, condition, timeout_s=60):
        """Playwright answers routes and notices workers only while it is being called, so this waits through it."""
        return wait_for(condition, timeout_s, lambda seconds: self.context.pages[0].wait_for_timeout(seconds * 1000))

    def _answer(self, route):
        if found := self.pages.get(route.request.url):
            route.fulfill(body=found[0], headers=found[1])
        else:
            route.abort()
