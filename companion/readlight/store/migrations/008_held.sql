-- What was stored before a rule excluded it. It moves no result while it is held, until the user forgets or keeps it.
CREATE TABLE barred_pages (
    page_id INTEGER PRIMARY KEY REFERENCES pages ON DELETE CASCADE,
    reason TEXT NOT NULL,
    is_held INTEGER NOT NULL DEFAULT 1
);
CREATE VIEW held_pages AS SELECT page_id, reason FROM barred_pages WHERE is_held;

-- Likewise for a result that was clicked. While it is held, the click is in the visit's events and nowhere else.
CREATE TABLE barred_clicks (
    visit_id INTEGER NOT NULL REFERENCES visits ON DELETE CASCADE,
    result_index INTEGER NOT NULL,
    is_held INTEGER NOT NULL DEFAULT 1,
    PRIMARY KEY (visit_id, result_index)
) WITHOUT ROWID;
