"""Who may ask. Every request is refused unless this file lets it in."""

import re
import secrets

import flask
from werkzeug.exceptions import Forbidden, Unauthorized
from werkzeug.wrappers import Response

from readlight.clock import DAY_MS
from readlight.server.companion import current_companion
from readlight.server.pairing import start_command
from readlight.store.database import Store
from readlight.store.tokens import issue_token, kind_of_token, redeem_pairing_code, redeem_token

LINK_LIFETIME_MS = 10 * 60_000
COOKIE_LIFETIME_MS = 30 * DAY_MS

# By endpoint and not by path, so that no odd spelling of a path can pass for one of them.
OPEN_ENDPOINTS = {
    "access.health",  # Tells only that the companion is up.
    "access.login",  # Its single-use code is the credential.
    "access.pair",  # So is this one's, which allows only a few guesses.
}
# A browser cannot put a header on a socket. The conversation demands a token as its first message instead.
SOCKET_ENDPOINT = "socket.converse"

_EXTENSION_SCHEMES = ("chrome-extension://", "moz-extension://")

blueprint = flask.Blueprint("access", __name__)


def login_link(store: Store, port: int) -> str:
    return f"http://127.0.0.1:{port}/login?code={issue_token(store, 'link', lifetime_ms=LINK_LIFETIME_MS)}"


def is_bearer(store: Store, token: str) -> bool:
    return kind_of_token(store, token) in ("script", "extension")


def presented_token() -> str:
    """The valid token or cookie that this request came with, or an empty string."""
    return str(flask.g.get("token", ""))


def _cookie_name() -> str:
    # Cookies ignore ports, and the demo runs beside the real companion.
    return f"readlight_{current_companion().port}"


@blueprint.before_app_request
def _admit() -> None:
    companion, request = current_companion(), flask.request
    host = request.headers.get("Host", "").lower()
    # A hostile name that resolves to 127.0.0.1 (DNS rebinding) still arrives as itself.
    if host not in (f"127.0.0.1:{companion.port}", f"localhost:{companion.port}"):
        raise Forbidden(f"Readlight answers only at {companion.address}.")
    # An origin can rule a caller out but not in: Firefox's extension origins differ by profile.
    origin = request.headers.get("Origin")
    if origin not in (None, f"http://{host}") and not str(origin).startswith(_EXTENSION_SCHEMES):
        raise Forbidden("Web pages may not call Readlight.")
    if request.endpoint in OPEN_ENDPOINTS:
        return

    if "Authorization" in request.headers:
        scheme, _, token = request.headers["Authorization"].partition(" ")
        if scheme.lower() != "bearer" or not is_bearer(companion.owner.store, token.strip()):
            raise Unauthorized("This token is not valid. `readlight token` prints one.")
        flask.g.token = token.strip()
        return
    cookie = request.cookies.get(_cookie_name(), "")
    if cookie and _comes_from_the_person(origin, host) and kind_of_token(companion.owner.store, cookie) == "cookie":
        flask.g.token = cookie
    elif request.endpoint != SOCKET_ENDPOINT:
        raise Unauthorized("Send `Authorization: Bearer TOKEN`. `readlight token` prints one.")


def _comes_from_the_person(origin: str | None, host: str) -> bool:
    """A browser adds the cookie whoever asks, and SameSite counts every port of 127.0.0.1 as one site.

    So it counts only from the dashboard's own pages, or when a dashboard page is being opened in a tab.
    """
    request = flask.request
    if origin is not None:
        return origin == f"http://{host}"
    if request.method not in ("GET", "HEAD"):
        return False
    opens_a_page = request.headers.get("Sec-Fetch-Dest") == "document" and not request.path.startswith("/api/")
    return opens_a_page or request.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")


@blueprint.after_app_request
def _confine(response: Response) -> Response:
    styles = f"'nonce-{flask.g.nonce}'" if "nonce" in flask.g else "'self'"
    # The demo shows the extension's own "why" box, which is a frame inside an element that carries its style.
    frames = "'self'" if flask.request.blueprint == "demo" else "'none'"
    if flask.request.blueprint == "demo":
        styles += " 'unsafe-inline'"
    response.headers.setdefault(
        "Content-Security-Policy",
        f"default-src 'none'; script-src 'self'; style-src {styles}; img-src 'self'; connect-src 'self'; "
        f"form-action 'self'; base-uri 'none'; frame-src {frames}; frame-ancestors {frames}",
    )
    response.headers["Cache-Control"] = "no-store"
    response.headers["Cross-Origin-Opener-Policy"] = "same-origin"
    response.headers["Cross-Origin-Resource-Policy"] = "same-origin"
    # Not `no-referrer`, under which a browser gives the dashboard's own forms the origin `null`.
    response.headers["Referrer-Policy"] = "same-origin"
    response.headers["X-Content-Type-Options"] = "nosniff"
    # The dashboard links to pages that were read, and a browser would look their names up ahead of any click.
    response.headers["X-DNS-Prefetch-Control"] = "off"
    return response


def signed_out_page() -> str:
    """Carries its own style, since even the style sheet needs a login."""
    flask.g.nonce = secrets.token_hex(16)
    return flask.render_template("signed_out.html", nonce=flask.g.nonce)


@blueprint.get("/health")
def health() -> dict[str, str]:
    return {"status": "ok"}


@blueprint.get("/login")
def login() -> Response:
    store = current_companion().owner.store
    # Only a path of our own: a browser reads `//host` and `/\host` as another site, and drops tabs and line ends.
    wanted = flask.request.args.get("next", "")
    response = flask.redirect(wanted if re.fullmatch(r"/(?![/\\])[^\x00-\x1f]*", wanted) else "/")
    if redeem_token(store, flask.request.args.get("code", ""), "link"):
        if kind_of_token(store, flask.request.cookies.get(_cookie_name(), "")) != "cookie":
            cookie = issue_token(store, "cookie", "dashboard", COOKIE_LIFETIME_MS)
            lifetime_s = COOKIE_LIFETIME_MS // 1000
            response.set_cookie(_cookie_name(), cookie, max_age=lifetime_s, httponly=True, samesite="Lax")
    elif kind_of_token(store, flask.request.cookies.get(_cookie_name(), "")) != "cookie":
        raise Unauthorized("This link has expired or was already used. Run `readlight` for a new one.")
    return response


@blueprint.post("/pair")
def pair() -> dict[str, str]:
    """Gives a token to an extension that came from a store, and so has none."""
    flask.request.max_content_length = 1_000
    store, form = current_companion().owner.store, flask.request.form
    code = re.sub(r"[\s-]", "", form.get("code", ""))
    if not code or not redeem_pairing_code(store, code):
        raise Unauthorized("That code is wrong, used or expired. Get a new one from the dashboard's Set-up page.")
    token = issue_token(store, "extension", f"{form.get('browser', 'browser')[:20]}, paired by code")
    return {"token": token, "command": start_command(store)}
