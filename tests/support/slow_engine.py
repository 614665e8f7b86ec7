"""A search engine on loopback whose pages arrive in parts, and a record of what each frame of such a page shows."""

import http.server
import json
import threading
from urllib.parse import quote_plus

from readlight.assets import extension_folder
from readlight.server.engines import engines_folder

# `painted` gets an entry for each frame that differs from the one before: the titles to be seen, from the top down.
# A resize observer reports after all animation frame callbacks and the layout, so it sees what is about to be painted.
FRAME_LOG = """<script>
  painted = [];
  function look() {
    const top = (title) => title.getBoundingClientRect().top;
    const titles = [...document.querySelectorAll("h3")]
      .filter((title) => title.checkVisibility({ opacityProperty: true, visibilityProperty: true }))
      .sort((a, b) => top(a) - top(b))
      .map((title) => title.textContent);
    if (String(titles) !== String(painted.at(-1)?.titles ?? [])) painted.push({ titles, ms: performance.now() });
  }
  requestAnimationFrame(function next() {
    const observer = new ResizeObserver(() => (observer.disconnect(), look()));
    observer.observe(document.documentElement);
    requestAnimationFrame(next);
  });
</script>"""


class SlowEngine(http.server.ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Page)
        self.parts = {}

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def handle_error(self, request, client_address):
        """A tab may be closed before its page is whole."""

    def add_to(self, home, **fields):
        """As one of the user's own engines, with Google's selectors."""
        google = json.loads((extension_folder() / "engines/google.json").read_text(encoding="utf-8"))
        own = {"name": "slow", "hosts": [f"127.0.0.1:{self.server_port}"], "endings": []}
        engines_folder(home).mkdir(exist_ok=True)
        (engines_folder(home) / "slow.json").write_text(json.dumps(google | own | fields))

    def serve(self, query, *parts):
        """Returns the address. A part is text to send, or a function that returns when the next part is due."""
        path = f"/search?q={quote_plus(query)}&page={len(self.parts)}"
        self.parts[path] = parts
        return f"http://127.0.0.1:{self.server_port}{path}"


class _Page(http.server.BaseHTTPRequestHandler):
    disable_nagle_algorithm = True

    def do_GET(self):
        head = "HTTP/1.0 200 OK\r\nContent-Type: text/html; charset=utf-8\r\n\r\n"
        for part in self.server.parts.get(self.path, [""]):
            if callable(part):
                part()
            else:
                self.wfile.write((head + part).encode())
                head = ""
