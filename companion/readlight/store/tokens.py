"""Secrets that grant access. Each is shown once; only its digest is kept."""

import hashlib
import secrets
from typing import Literal

from readlight.clock import now_ms
from readlight.store.database import Store

# A script or an extension sends its token as a bearer. A login link is used once, and is exchanged for a cookie.
Kind = Literal["script", "extension", "link", "cookie"]


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.encode(errors="replace")).digest()


def issue_token(store: Store, kind: Kind, label: str = "", lifetime_ms: int | None = None) -> str:
    token, now = secrets.token_hex(24), now_ms()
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
