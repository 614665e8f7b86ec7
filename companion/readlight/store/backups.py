"""What the store knows about its backups, and what a restore must not roll back."""

from pathlib import Path

from readlight.store.database import Store


def note_backup(store: Store, path: Path) -> None:
    with store.transaction():
        store.execute("INSERT OR IGNORE INTO backups VALUES (?)", [str(path)])


def noted_backups(store: Store) -> list[Path]:
    return [Path(path) for (path,) in store.rows("SELECT path FROM backups")]


def carry_notes_over(current: Store, restored: Store) -> None:
    """Copies that were written since the backup are still there."""
    for path in noted_backups(current):
        note_backup(restored, path)


def carry_access_over(current: Store, restored: Store) -> None:
    """The browser stays paired, and a token that was revoked since the backup stays revoked."""
    with restored.transaction():
        drop_access(restored)
        restored.db.table("tokens").insert_all(current.db.table("tokens").rows)


def drop_access(store: Store) -> None:
    with store.transaction():
        store.execute("DELETE FROM tokens")
