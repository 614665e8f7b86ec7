-- Derived from the record, and rebuilt from it.

-- The lowest skin temperature, and the highest skin conductance and heart rate, of each visit.
CREATE TABLE peaks (
    visit_id INTEGER NOT NULL REFERENCES visits ON DELETE CASCADE,
    page_id INTEGER NOT NULL,
    signal TEXT NOT NULL,
    level REAL NOT NULL,
    energy_kcal_min REAL,
    PRIMARY KEY (signal, page_id, visit_id)
) WITHOUT ROWID;
CREATE INDEX peaks_by_visit ON peaks (visit_id);

-- `topic` is 'health', 'news' or null. `features` are doubles in the order of ranking/heart_rate.py, or null with no
-- heart rate. The row is out of date once `changes` is behind that of its visit.
CREATE TABLE measured_clicks (
    visit_id INTEGER NOT NULL,
    seq INTEGER NOT NULL,
    changes INTEGER NOT NULL,
    window_s INTEGER NOT NULL,
    t_ms INTEGER NOT NULL,
    query TEXT NOT NULL,
    url TEXT NOT NULL,
    site TEXT NOT NULL,
    topic TEXT,
    stay_s REAL NOT NULL,
    features BLOB,
    PRIMARY KEY (visit_id, seq),
    FOREIGN KEY (visit_id, seq) REFERENCES result_clicks ON DELETE CASCADE
);
CREATE INDEX measured_clicks_by_site ON measured_clicks (site, t_ms);

-- At most one row. It goes with any visit, since any may have taught it, and is then learned from what remains.
-- A training run sets `claim` first, and may store its lesson only while that still stands.
CREATE TABLE learned_ranker (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    claim TEXT NOT NULL,
    lesson_json TEXT
);
CREATE TRIGGER unlearn_on_delete AFTER DELETE ON visits BEGIN
    DELETE FROM learned_ranker;
END;
-- Forgetting a page leaves the searches that found it, with its address emptied.
CREATE TRIGGER unlearn_on_blanking AFTER UPDATE OF results_json ON searches
WHEN instr(new.results_json, '"url":""') BEGIN
    DELETE FROM measured_clicks WHERE visit_id = new.visit_id;
    DELETE FROM learned_ranker;
END;
