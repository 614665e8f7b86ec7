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

-- Visits by the number of digits in their length. Those that overlap a time are then a short run under each number.
CREATE INDEX visits_by_length ON visits (length(end_ms - start_ms), start_ms);

-- When a visit is to be derived again because wristband samples near it have arrived, if that can wait.
ALTER TABLE visits ADD COLUMN due_ms INTEGER;
CREATE INDEX visits_due ON visits (due_ms) WHERE due_ms IS NOT NULL;

CREATE INDEX clicks_with_heart_rate ON measured_clicks (t_ms) WHERE features IS NOT NULL;
CREATE INDEX result_clicks_by_time ON result_clicks (t_ms);
CREATE INDEX measured_clicks_by_window ON measured_clicks (window_s);

-- Searches that may have a click to measure, or to measure again.
CREATE TABLE unmeasured_searches (
    visit_id INTEGER PRIMARY KEY
);
CREATE TRIGGER measure_new_click AFTER INSERT ON result_clicks BEGIN
    INSERT INTO unmeasured_searches VALUES (new.visit_id) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER measure_changed_visit AFTER UPDATE OF changes ON visits BEGIN
    INSERT INTO unmeasured_searches SELECT visit_id FROM result_clicks WHERE visit_id = new.id ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER measure_outdated_click AFTER UPDATE OF changes ON measured_clicks BEGIN
    INSERT INTO unmeasured_searches VALUES (new.visit_id) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER measure_dropped_click AFTER DELETE ON measured_clicks BEGIN
    INSERT INTO unmeasured_searches VALUES (old.visit_id) ON CONFLICT DO NOTHING;
END;
INSERT INTO unmeasured_searches SELECT DISTINCT visit_id FROM result_clicks;

-- A ranking is settled once it is a day old and a search refers to it. The others are dropped at that age.
ALTER TABLE rankings ADD COLUMN is_settled INTEGER NOT NULL DEFAULT 0;
UPDATE rankings SET is_settled = 1 WHERE id IN (SELECT ranking FROM searches);
CREATE INDEX rankings_unsettled ON rankings (t_ms) WHERE NOT is_settled;
CREATE INDEX rankings_interleaved ON rankings (id) WHERE is_interleaved;
CREATE TRIGGER unsettle_replaced_ranking AFTER UPDATE OF ranking ON searches WHEN new.ranking != old.ranking BEGIN
    UPDATE rankings SET is_settled = 0 WHERE id = old.ranking;
END;

-- Only the order of the queue depends on these sums, so a page's latest visits are enough.
DROP TRIGGER unindex_on_revision;
CREATE TRIGGER unindex_on_revision AFTER INSERT ON page_revisions BEGIN
    DELETE FROM page_words WHERE page_id = new.page_id;
    DELETE FROM unindexed_pages WHERE page_id = new.page_id;
    INSERT INTO unindexed_pages SELECT id, new.revision, dwell_s, read_ms FROM pages, (
        SELECT total(dwell_s) AS dwell_s, coalesce(max(end_ms), 0) AS read_ms
        FROM (SELECT dwell_s, end_ms FROM visits WHERE page_id = new.page_id ORDER BY id DESC LIMIT 50)
    ) WHERE id = new.page_id AND role = 'page';
END;

-- The pages and sites that each search listed, as hashes, and the searches whose rows are missing.
CREATE TABLE mentions (
    key INTEGER NOT NULL,
    visit_id INTEGER NOT NULL REFERENCES searches ON DELETE CASCADE,
    PRIMARY KEY (key, visit_id)
) WITHOUT ROWID;
CREATE INDEX mentions_by_search ON mentions (visit_id);
CREATE TABLE unlisted_searches (
    visit_id INTEGER PRIMARY KEY REFERENCES searches ON DELETE CASCADE
);
CREATE TRIGGER list_new_search AFTER INSERT ON searches BEGIN
    INSERT INTO unlisted_searches VALUES (new.visit_id);
END;
CREATE TRIGGER list_changed_search AFTER UPDATE OF results_json ON searches BEGIN
    DELETE FROM mentions WHERE visit_id = new.visit_id;
    INSERT INTO unlisted_searches VALUES (new.visit_id) ON CONFLICT DO NOTHING;
END;
INSERT INTO unlisted_searches SELECT visit_id FROM searches;

-- The full-text index is now one table for each of these, which store/word_index.py makes as they are needed.
CREATE TABLE word_shards (
    number INTEGER PRIMARY KEY,
    row_count INTEGER NOT NULL DEFAULT 0,
    unmerged INTEGER NOT NULL DEFAULT 0
);
-- Pages that have lost text whose words may still be in that index.
CREATE TABLE erased_words (
    page_id INTEGER PRIMARY KEY
);
DROP TRIGGER search_changed_page;
CREATE TRIGGER search_changed_page AFTER UPDATE OF title, role ON pages
WHEN new.title != old.title OR new.role != old.role BEGIN
    INSERT INTO erased_words SELECT new.id WHERE old.role = 'page' AND new.role != 'page' ON CONFLICT DO NOTHING;
    DELETE FROM unsearchable_pages WHERE page_id = new.id;
    INSERT INTO unsearchable_pages (page_id) SELECT new.id WHERE new.role = 'page';
END;
DROP TRIGGER search_deleted_page;
CREATE TRIGGER search_deleted_page AFTER DELETE ON pages WHEN old.role = 'page' BEGIN
    INSERT INTO erased_words VALUES (old.id) ON CONFLICT DO NOTHING;
END;
DROP TRIGGER search_deleted_passage;
CREATE TRIGGER search_deleted_passage AFTER DELETE ON passages BEGIN
    INSERT INTO erased_words VALUES (old.page_id) ON CONFLICT DO NOTHING;
    DELETE FROM unsearchable_pages WHERE page_id = old.page_id;
    INSERT INTO unsearchable_pages (page_id) SELECT id FROM pages WHERE id = old.page_id AND role = 'page';
    DELETE FROM stretches WHERE page_id = old.page_id;
    UPDATE embedding_progress SET last_passage_id = 0, is_waiting = 1 WHERE page_id = old.page_id;
END;
DROP TABLE page_text;
INSERT OR REPLACE INTO unsearchable_pages (page_id) SELECT id FROM pages WHERE role = 'page' ORDER BY id;

-- For store/erasing.py. Erasing is due while `erased` is behind `deletions`. `surveyed_bytes` is null once the whole file
-- has been looked through at that version of the schema.
CREATE TABLE erasure (
    deletions INTEGER NOT NULL DEFAULT 0,
    erased INTEGER NOT NULL DEFAULT 0,
    clearings INTEGER NOT NULL DEFAULT 0,
    surveyed_version INTEGER,
    surveyed_bytes INTEGER
);
INSERT INTO erasure DEFAULT VALUES;
CREATE TABLE leftover_pages (
    number INTEGER PRIMARY KEY
);

CREATE INDEX page_gists_by_time ON page_gists (read_ms);
CREATE INDEX visits_by_page_and_start ON visits (page_id, start_ms, utc_offset_min);
CREATE INDEX result_pages ON pages (role) WHERE role != 'page';

-- A photo that the user has confirmed as showing where an object was last seen on that photo's day.
CREATE TABLE object_sightings (
    object_id INTEGER NOT NULL REFERENCES objects ON DELETE CASCADE,
    photo_id INTEGER NOT NULL REFERENCES photos ON DELETE CASCADE,
    PRIMARY KEY (object_id, photo_id)
) WITHOUT ROWID;
CREATE INDEX object_sightings_by_photo ON object_sightings (photo_id);
