"""Settings, as one JSON object a section."""

from readlight.store.database import Store


def read_section(store: Store, name: str) -> str:
    return str(store.value("SELECT json FROM settings WHERE section = ?", [name]) or "{}")


def write_section(store: Store, name: str, json: str) -> None:
    with store.transaction():
        store.execute("INSERT OR REPLACE INTO settings VALUES (?, ?)", [name, json])
