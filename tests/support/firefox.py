"""Real Firefox with the real extension. Its only way out is a loopback proxy that serves pages and never dials."""

import http.server
import json
import os
import shutil
import ssl
import subprocess
import threading
import uuid
import warnings

import trustme

from readlight.assets import extension_folder
from tests.support.waiting import wait_for

with warnings.catch_warnings(action="ignore"):
    from marionette_driver.addons import Addons
    from marionette_driver.marionette import Marionette


def firefox_path():
    return os.environ.get("READLIGHT_TEST_FIREFOX") or shutil.which("firefox-esr") or shutil.which("firefox")


class _Proxy(http.server.ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Tunnel)
        self.pages, self.authority = {}, trustme.CA()

    def handle_error(self, request, client_address):
        """Firefox drops connections that it opened ahead of need."""


class _Tunnel(http.server.BaseHTTPRequestHandler):
    origin = ""

    def do_CONNECT(self):
        host = self.path.partition(":")[0]
        self.origin = f"https://{host}"
        if not any(url.startswith(f"{self.origin}/") for url in self.server.pages):
            self.send_error(403)
            return
        self.send_response(200)
        self.end_headers()
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        self.server.authority.issue_cert(host).configure_cert(context)
        self.finish()
        with context.wrap_socket(self.connection, server_side=True) as self.request:
            self.setup()
            self.handle_one_request()

    def do_GET(self):
        body = self.server.pages.get(self.origin + self.path)
        self.send_response(404 if body is None else 200)
        is_pdf = isinstance(body, bytes)
        content = body if is_pdf else (body or "").encode()
        self.send_header("Content-Type", "application/pdf" if is_pdf else "text/html; charset=utf-8")
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *_):
        pass


class Firefox:
    def __init__(self, profile, preferences=None):
        self._chosen = preferences or {}
        self._profile, self._proxy, self._origin = profile, _Proxy(), str(uuid.uuid5(uuid.NAMESPACE_URL, str(profile)))

    def __enter__(self):
        threading.Thread(target=self._proxy.serve_forever, daemon=True).start()
        self._profile.mkdir(exist_ok=True)
        (self._profile / "MarionetteActivePort").unlink(missing_ok=True)
        lines = [f"user_pref({json.dumps(name)}, {json.dumps(value)});" for name, value in self._preferences().items()]
        (self._profile / "user.js").write_text("\n".join(lines))
        options = ["--marionette", "--remote-allow-system-access", "--no-remote", "--headless"]
        self._process = subprocess.Popen(
            [firefox_path(), *options, "--profile", self._profile],
            env=os.environ | {"HOME": str(self._profile)},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        try:
            announced = self._profile / "MarionetteActivePort"
            port = int(wait_for(lambda: announced.exists() and announced.read_text(), 180))
            self.driver = Marionette(host="127.0.0.1", port=port)
            self.driver.start_session({"acceptInsecureCerts": True})
        except BaseException:
            self._stop()
            raise
        return self

    def __exit__(self, *_):
        try:
            # In good order, or Firefox does not save which add-ons it has.
            self.driver._send_message("Marionette:Quit", {"flags": ["eForceQuit"]})
            self.driver.delete_session(send_request=False)
            self._process.wait(60)
        finally:
            self._stop()

    def _stop(self):
        self._process.terminate()
        self._process.wait(60)
        self._proxy.shutdown()
        self._proxy.server_close()

    def _preferences(self):
        manifest = json.loads((extension_folder() / "manifest.json").read_text())
        return {
            "marionette.port": 0,
            "extensions.webextensions.uuids": json.dumps(
                {manifest["browser_specific_settings"]["gecko"]["id"]: self._origin}
            ),
            "network.proxy.type": 1,
            **{f"network.proxy.{scheme}": "127.0.0.1" for scheme in ("http", "ssl")},
            **{f"network.proxy.{scheme}_port": self._proxy.server_port for scheme in ("http", "ssl")},
            "network.proxy.failover_direct": False,
            "network.proxy.allow_bypass": False,
            "network.dns.disabled": True,
            "network.trr.mode": 5,
            **self._chosen,
        }

    def install(self, extension, temporary=True):
        return Addons(self.driver).install(str(extension), temp=temporary)

    def extension_url(self, path):
        return f"moz-extension://{self._origin}/{path}"

    def serve(self, url, body):
        """Text is served as HTML, and bytes as a PDF."""
        self._proxy.pages[url] = body

    def go(self, url, body=None):
        if body is not None:
            self.serve(url, body)
        self.driver.navigate(url)

    def evaluate(self, expression):
        return self.driver.execute_script(f"return {expression}")
