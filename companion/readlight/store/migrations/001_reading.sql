-- The record. Times are UTC milliseconds.

CREATE TABLE settings (
    section TEXT PRIMARY KEY,
    json TEXT NOT NULL
);

-- Only a digest is kept, so a copy of the database grants no access.
CREATE TABLE tokens (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    digest BLOB NOT NULL UNIQUE,
    kind TEXT NOT NULL,
    label TEXT NOT NULL,
    created_ms INTEGER NOT NULL,
    expires_ms INTEGER,
    wrong_guesses INTEGER NOT NULL DEFAULT 0
);

CREATE TABLE pages (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    url TEXT NOT NULL UNIQUE,
    site TEXT NOT NULL,
    title TEXT NOT NULL,
    language TEXT NOT NULL,
    role TEXT NOT NULL
);
CREATE INDEX pages_by_site ON pages (site);

-- A page's text is kept once, however often it is visited. A passage never changes, and its id is never reused.
CREATE TABLE passages (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    page_id INTEGER NOT NULL REFERENCES pages ON DELETE CASCADE,
    digest BLOB NOT NULL,
    text TEXT NOT NULL,
    UNIQUE (page_id, digest)
);

-- source is 'browser' or 'import'. `changes` rises with every event or sample that bears on the visit, so it is
-- waiting to be derived while `derived_changes` is behind. dwell_s, attention_source and arousal are derived, except
-- that an imported visit brings its dwell_s.
CREATE TABLE visits (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    key TEXT NOT NULL UNIQUE,
    page_id INTEGER NOT NULL REFERENCES pages ON DELETE CASCADE,
    source TEXT NOT NULL,
    start_ms INTEGER NOT NULL,
    end_ms INTEGER NOT NULL,
    utc_offset_min INTEGER NOT NULL,
    last_seq INTEGER NOT NULL DEFAULT -1,
    lost_events INTEGER NOT NULL DEFAULT 0,
    changes INTEGER NOT NULL DEFAULT 1,
    derived_changes INTEGER NOT NULL DEFAULT 0,
    dwell_s REAL NOT NULL DEFAULT 0,
    attention_source TEXT NOT NULL DEFAULT 'none',
    arousal REAL
);
CREATE INDEX visits_by_page ON visits (page_id);
CREATE INDEX visits_by_end ON visits (end_ms);
CREATE INDEX visits_waiting ON visits (end_ms) WHERE derived_changes < changes;

-- A tab that is still open goes on sending a forgotten visit's events. These are dropped, and are no loss.
CREATE TABLE forgotten_visits (
    key TEXT PRIMARY KEY
) WITHOUT ROWID;

-- Likewise for visits that were still in the extension's queue when their time was forgotten.
CREATE TABLE forgotten_spans (
    start_ms INTEGER NOT NULL,
    end_ms INTEGER NOT NULL
);

-- Where backups were written, so that forgetting can name those that still hold the data.
CREATE TABLE backups (
    path TEXT PRIMARY KEY
) WITHOUT ROWID;

CREATE TABLE visit_passages (
    visit_id INTEGER NOT NULL REFERENCES visits ON DELETE CASCADE,
    number INTEGER NOT NULL,
    passage_id INTEGER NOT NULL REFERENCES passages ON DELETE CASCADE,
    PRIMARY KEY (visit_id, number)
) WITHOUT ROWID;
CREATE INDEX visit_passages_by_passage ON visit_passages (passage_id);

-- One row holds a run of events as zlib-compressed JSON. Passage texts are left out: they are in `passages`.
CREATE TABLE events (
    visit_id INTEGER NOT NULL REFERENCES visits ON DELETE CASCADE,
    first_seq INTEGER NOT NULL,
    body BLOB NOT NULL,
    PRIMARY KEY (visit_id, first_seq)
);

-- Fractions in ten-thousandths, which SQLite packs into two bytes. x and y are of the screen, null with no gaze;
-- error is of its width.
CREATE TABLE gaze (
    t_ms INTEGER PRIMARY KEY,
    x INTEGER,
    y INTEGER,
    error INTEGER,
    neutral INTEGER,
    concentration INTEGER
);

CREATE TABLE wrist (
    signal TEXT NOT NULL,
    t_ms INTEGER NOT NULL,
    value REAL NOT NULL,
    quality REAL,
    PRIMARY KEY (signal, t_ms)
) WITHOUT ROWID;

-- Derived from the record, and rebuilt from it.

CREATE TABLE searches (
    visit_id INTEGER PRIMARY KEY REFERENCES visits ON DELETE CASCADE,
    t_ms INTEGER NOT NULL,
    engine TEXT NOT NULL,
    query TEXT NOT NULL,
    results_json TEXT NOT NULL,
    order_json TEXT NOT NULL,
    outcome TEXT NOT NULL,
    ranking TEXT NOT NULL
);
CREATE INDEX searches_by_time ON searches (t_ms);

-- `position` is where the result stood on screen, from 0; `result_index` is where the engine had it.
CREATE TABLE result_clicks (
    visit_id INTEGER NOT NULL REFERENCES searches ON DELETE CASCADE,
    seq INTEGER NOT NULL,
    t_ms INTEGER NOT NULL,
    result_index INTEGER NOT NULL,
    position INTEGER NOT NULL,
    PRIMARY KEY (visit_id, seq)
) WITHOUT ROWID;

-- A passage that was never on screen has no row: unspecified, not zero. `words` is per-word detail, see store/interest.
CREATE TABLE interest (
    visit_id INTEGER NOT NULL REFERENCES visits ON DELETE CASCADE,
    passage_id INTEGER NOT NULL REFERENCES passages ON DELETE CASCADE,
    attention_s REAL NOT NULL,
    concentration REAL,
    interest REAL NOT NULL,
    words BLOB,
    PRIMARY KEY (visit_id, passage_id)
);
CREATE INDEX interest_by_passage ON interest (passage_id);

-- Lets an index in memory catch up: a page's revision rises whenever its interest changes or it is deleted.
CREATE TABLE page_revisions (
    revision INTEGER PRIMARY KEY AUTOINCREMENT,
    page_id INTEGER NOT NULL UNIQUE
);
CREATE TRIGGER revise_on_derive AFTER UPDATE OF derived_changes ON visits BEGIN
    DELETE FROM page_revisions WHERE page_id = new.page_id;
    INSERT INTO page_revisions (page_id) VALUES (new.page_id);
END;
CREATE TRIGGER revise_on_delete AFTER DELETE ON visits BEGIN
    DELETE FROM page_revisions WHERE page_id = old.page_id;
    INSERT INTO page_revisions (page_id) VALUES (old.page_id);
END;

