"""In a plain Chromium process. Under Playwright every tab believes that it is in front, and the worker never sleeps."""

import http.server
import itertools
import json
import os
import subprocess
import threading
from contextlib import closing

import pytest
import websocket

from tests.support.chromium import OFFLINE, chromium_path, lighten
from tests.support.history import recent_visits
from tests.support.recorded import article
from tests.support.waiting import wait_for


class Articles(http.server.BaseHTTPRequestHandler):
    """Each page reports back once it has loaded, with whether it is on show."""

    def do_GET(self):
        self.server.seen.add(self.path)
        self.send_response(200)
        self.send_header("Content-Type", "text/html")
        self.end_headers()
        report = "<script>onload = () => fetch(`${location.pathname}?${document.visibilityState}`)</script>"
        self.wfile.write((article(self.path.strip("/")) + report).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def site():
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Articles) as server:
        server.seen = set()
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def devtools(companion, extension, tmp_path):
    if not chromium_path():
        pytest.skip("needs Chromium on the PATH")
    options = ["--headless", "--remote-debugging-port=0", f"--user-data-dir={tmp_path}/profile", *OFFLINE]
    options += [f"--load-extension={extension}", *(["--no-sandbox"] if os.geteuid() == 0 else [])]
    lighten(tmp_path / "profile")
    process = subprocess.Popen([chromium_path(), *options], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        wait_for(lambda: "is connected" in companion.get("/welcome/connection").text)
        port, path = (tmp_path / "profile/DevToolsActivePort").read_text().split()
        address, numbers = f"ws://127.0.0.1:{port}{path}", itertools.count()
        with closing(websocket.create_connection(address, suppress_origin=True, http_no_proxy=["127.0.0.1"])) as socket:

            def send(method, **params):
                socket.send(json.dumps({"id": next(numbers), "method": method, "params": params}))
                return json.loads(socket.recv())["result"]

            yield send
    finally:
        process.terminate()
        process.wait(60)


def test_background_tabs_and_private_windows_send_nothing_and_a_tab_starts_when_shown(devtools, site, store):
    def open_tab(name, **options):
        return devtools("Target.createTarget", url=f"http://127.0.0.1:{site.server_port}/{name}", **options)

    def recorded():
        return {visit.title for visit in recent_visits(store, 99)}

    open_tab("private", **devtools("Target.createBrowserContext"))
    wait_for(lambda: "/private?visible" in site.seen)
    open_tab("front")
    behind = [open_tab(f"behind{number}", background=True) for number in range(3)]
    wait_for(lambda: {f"/behind{number}?hidden" for number in range(3)} <= site.seen)
    # Two heartbeats of the front tab leave the others ample time to have spoken.
    wait_for(lambda: any(visit.end_ms - visit.start_ms > 6_000 for visit in recent_visits(store, 99)))
    assert recorded() == {"front"}

    devtools("Target.activateTarget", **behind[0])
    wait_for(lambda: "behind0" in recorded())
    assert recorded() == {"front", "behind0"}
