-- Derived for history search: each query once, whether it was recorded or came with a browser's history. The key of one
-- that has gone is null until store/query_index.py has purged its words.
CREATE TABLE queries (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    query_key TEXT UNIQUE,
    is_indexed INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX queries_waiting ON queries (id) WHERE NOT is_indexed;

-- Under the id above, the words that language/folding.py has prepared.
CREATE VIRTUAL TABLE query_text USING fts5 (words, tokenize = 'porter ascii');

CREATE VIEW query_uses AS SELECT query_key FROM searches UNION ALL SELECT query_key FROM listed_visits;

CREATE TRIGGER note_new_query AFTER INSERT ON searches BEGIN
    INSERT INTO queries (query_key) VALUES (new.query_key) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER note_changed_query AFTER UPDATE OF query_key ON searches WHEN new.query_key != old.query_key BEGIN
    INSERT INTO queries (query_key) VALUES (new.query_key) ON CONFLICT DO NOTHING;
    UPDATE queries SET query_key = NULL
    WHERE query_key = old.query_key AND NOT EXISTS (SELECT 1 FROM query_uses WHERE query_key = old.query_key);
END;
CREATE TRIGGER note_deleted_query AFTER DELETE ON searches BEGIN
    UPDATE queries SET query_key = NULL
    WHERE query_key = old.query_key AND NOT EXISTS (SELECT 1 FROM query_uses WHERE query_key = old.query_key);
END;
CREATE TRIGGER note_listed_query AFTER INSERT ON listed_visits WHEN new.query_key IS NOT NULL BEGIN
    INSERT INTO queries (query_key) VALUES (new.query_key) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER note_unlisted_query AFTER UPDATE OF query_key ON listed_visits BEGIN
    UPDATE queries SET query_key = NULL
    WHERE query_key = old.query_key AND NOT EXISTS (SELECT 1 FROM query_uses WHERE query_key = old.query_key);
END;
CREATE TRIGGER note_deleted_listing AFTER DELETE ON listed_visits BEGIN
    UPDATE queries SET query_key = NULL
    WHERE query_key = old.query_key AND NOT EXISTS (SELECT 1 FROM query_uses WHERE query_key = old.query_key);
END;

INSERT INTO queries (query_key) SELECT query_key FROM (
    SELECT query_key, t_ms FROM searches
    UNION ALL SELECT query_key, start_ms FROM listed_visits JOIN visits ON id = visit_id WHERE query_key IS NOT NULL
) GROUP BY query_key ORDER BY max(t_ms);
