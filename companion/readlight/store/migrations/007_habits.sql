-- When a visit was last really read, which in a tab left open can be long before its end. Derived; null means its end.
ALTER TABLE visits ADD COLUMN read_ms INTEGER;

-- The query as it is compared with later ones.
ALTER TABLE searches ADD COLUMN query_key TEXT NOT NULL DEFAULT '';
UPDATE searches SET query_key = lower(trim(query));
CREATE INDEX searches_by_query ON searches (query_key, t_ms);

-- What a browser's own history tells of a visit: how long it lasted, and the search made just before it, if any.
CREATE TABLE listed_visits (
    visit_id INTEGER PRIMARY KEY REFERENCES visits ON DELETE CASCADE,
    stay_s REAL NOT NULL,
    search_url TEXT,
    query_key TEXT
);
CREATE INDEX listed_visits_by_query ON listed_visits (query_key) WHERE query_key IS NOT NULL;
INSERT INTO listed_visits (visit_id, stay_s)
SELECT id, (coalesce(lead(start_ms) OVER (ORDER BY start_ms), start_ms + 1800000) - start_ms) / 1000.0
FROM visits WHERE key LIKE 'history:%';

-- Terms are now Snowball stems, and text that is not English has a vector. Outdated gists serve until the background
-- has made them again, and an English one keeps its vector then.
ALTER TABLE passage_gists ADD COLUMN is_outdated INTEGER NOT NULL DEFAULT 1;
INSERT OR IGNORE INTO unindexed_pages SELECT page_id, 0, interest, read_ms FROM page_gists;

-- History search left out what was not English. Every page is looked through again for that.
ALTER TABLE stretches ADD COLUMN is_bridged INTEGER NOT NULL DEFAULT 0;
DROP INDEX stretch_signs;
CREATE INDEX stretch_signs ON stretches (id, is_bridged, signs);
UPDATE embedding_progress SET last_passage_id = 0, is_waiting = 1;

-- The lift from reading is now one number, on the scale of ranking/features.py. 3 takes a tenth result to the top.
UPDATE ranked_results SET features_json = json_set(
    features_json,
    '$.reading', 3 * json_extract(features_json, '$.gate') * json_extract(features_json, '$.support'),
    '$.causes', json('["reading"]')
) WHERE json_extract(features_json, '$.gate') * json_extract(features_json, '$.support') > 0;

-- The learned ranker has another form, and is learned again from the clicks.
DELETE FROM learned_ranker;
