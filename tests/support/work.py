"""What SQLite did, so that a test can bound a cost without timing it, and what it left on the disk."""


def steps_of(store, action, *arguments):
    """The instructions that SQLite's virtual machine runs for the action, in tens."""
    count = 0

    def tick():
        nonlocal count
        count += 1

    # A transaction begins with some book-keeping for the one before.
    with store.transaction():
        pass
    store.db.conn.set_progress_handler(tick, 10)
    try:
        action(*arguments)
    finally:
        store.db.conn.set_progress_handler(None, 0)
    return count


def bytes_of(home):
    return b"".join(path.read_bytes() for path in home.folder.rglob("*") if path.is_file())
