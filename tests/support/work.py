"""Counts what SQLite does, so that a test can bound a cost without timing it."""


def steps_of(store, action, *arguments):
    """The instructions that SQLite's virtual machine runs for the action, in tens."""
    count = 0

    def tick():
        nonlocal count
        count += 1

    store.db.conn.set_progress_handler(tick, 10)
    try:
        action(*arguments)
    finally:
        store.db.conn.set_progress_handler(None, 0)
    return count
