"""Secrets that grant access. Each is shown once; only its digest is kept."""

import hashlib
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal, NamedTuple

from readlight.clock import now_ms
from readlight.errors import ReadlightError
from readlight.store.database import Store

# A script or an extension sends its token as a bearer. A login link is used once, and is exchanged for a cookie.
# A pairing code is used once too, and is exchanged for an extension's token.
Kind = Literal["script", "extension", "link", "cookie", "code"]

CODE_DIGITS = 8
CODE_LIFETIME_MS = 5 * 60_000
CODE_GUESSES = 5


class Grant(NamedTuple):
    id: int
    kind: Kind
    label: str
    created_ms: int


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.encode(errors="replace")).digest()


def issue_token(store: Store, kind: Kind, label: str = "", lifetime_ms: int | None = None) -> str:
    return _keep(store, secrets.token_hex(24), kind, label, lifetime_ms)


@contextmanager
def temporary_token(store: Store) -> Iterator[str]:
    """For a command that asks the running companion something."""
    token = issue_token(store, "script", "a running command", lifetime_ms=60_000)
    try:
        yield token
    finally:
        redeem_token(store, token, "script")


def issue_pairing_code(store: Store) -> str:
    """Short enough to type. It is safe because only the latest one counts, briefly, and for a few guesses."""
    with store.transaction():
        store.execute("DELETE FROM tokens WHERE kind = 'code'")
        return _keep(store, f"{secrets.randbelow(10**CODE_DIGITS):0{CODE_DIGITS}}", "code", "", CODE_LIFETIME_MS)


def _keep(store: Store, token: str, kind: Kind, label: str, lifetime_ms: int | None) -> str:
    now = now_ms()
    with store.transaction():
        store.execute("DELETE FROM tokens WHERE expires_ms < ?", [now])
        store.db.table("tokens").insert(
            {
                "digest": _digest(token),
                "kind": kind,
                "label": label,
                "created_ms": now,
                "expires_ms": None if lifetime_ms is None else now + lifetime_ms,
            }
        )
    return token


def kind_of_token(store: Store, token: str) -> Kind | None:
    """None for a token that is unknown or has expired."""
    kind: Kind | None = store.value(
        "SELECT kind FROM tokens WHERE digest = ? AND (expires_ms IS NULL OR expires_ms >= ?)",
        [_digest(token), now_ms()],
    )
    return kind


def redeem_token(store: Store, token: str, kind: Kind) -> bool:
    """Uses up a single-use token."""
    with store.transaction():
        if kind_of_token(store, token) != kind:
            return False
        store.execute("DELETE FROM tokens WHERE digest = ?", [_digest(token)])
        return True


def redeem_pairing_code(store: Store, code: str) -> bool:
    with store.transaction():
        if redeem_token(store, code, "code"):
            return True
        store.execute("UPDATE tokens SET wrong_guesses = wrong_guesses + 1 WHERE kind = 'code'")
        store.execute("DELETE FROM tokens WHERE wrong_guesses >= ?", [CODE_GUESSES])
        return False


def grants(store: Store) -> list[Grant]:
    """Every token and signed-in browser that has access now."""
    rows = store.rows(
        "SELECT id, kind, label, created_ms FROM tokens WHERE kind IN ('script', 'extension', 'cookie')"
        " AND (expires_ms IS NULL OR expires_ms >= ?) ORDER BY id",
        [now_ms()],
    )
    return [Grant(*row) for row in rows]


def revoke(store: Store, grant_id: int) -> None:
    with store.transaction():
        if grant_id not in [grant.id for grant in grants(store)]:
            raise ReadlightError(f"There is no token number {grant_id}. `readlight token list` shows them.")
        store.execute("DELETE FROM tokens WHERE id = ?", [grant_id])
