-- Derived for history search, and rebuilt from the record. Recording only notes which pages have changed.

CREATE INDEX visits_by_start ON visits (start_ms);
CREATE INDEX passages_by_page ON passages (page_id);

-- A row for each page, under its id, of words that language/folding.py has prepared. The table keeps them, because
-- FTS5 needs a row's words to delete it.
CREATE VIRTUAL TABLE page_text USING fts5 (title, site, path, kind, body, tokenize = 'porter ascii');

-- Pages whose row above is missing or out of date. Each change brings a new `serial`.
CREATE TABLE unsearchable_pages (
    serial INTEGER PRIMARY KEY AUTOINCREMENT,
    page_id INTEGER NOT NULL UNIQUE REFERENCES pages ON DELETE CASCADE
);

-- `vector` is one signed byte a dimension, and `signs` one bit. A stretch may hold text of the neighbouring passages.
CREATE TABLE stretches (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    page_id INTEGER NOT NULL REFERENCES pages ON DELETE CASCADE,
    passage_id INTEGER NOT NULL,
    signs BLOB NOT NULL,
    vector BLOB NOT NULL
);
CREATE INDEX stretches_by_page ON stretches (page_id);
CREATE INDEX stretch_signs ON stretches (id, signs);

CREATE TABLE embedding_progress (
    page_id INTEGER PRIMARY KEY REFERENCES pages ON DELETE CASCADE,
    last_passage_id INTEGER NOT NULL,
    is_waiting INTEGER NOT NULL
);
CREATE INDEX embedding_waiting ON embedding_progress (page_id) WHERE is_waiting;

CREATE TRIGGER search_new_page AFTER INSERT ON pages WHEN new.role = 'page' BEGIN
    INSERT INTO unsearchable_pages (page_id) VALUES (new.id);
END;
CREATE TRIGGER search_changed_page AFTER UPDATE OF title, role ON pages
WHEN new.title != old.title OR new.role != old.role BEGIN
    DELETE FROM page_text WHERE rowid = new.id AND new.role != 'page';
    DELETE FROM unsearchable_pages WHERE page_id = new.id;
    INSERT INTO unsearchable_pages (page_id) SELECT new.id WHERE new.role = 'page';
END;
CREATE TRIGGER search_deleted_page AFTER DELETE ON pages BEGIN
    DELETE FROM page_text WHERE rowid = old.id;
END;
CREATE TRIGGER search_new_passage AFTER INSERT ON passages BEGIN
    DELETE FROM unsearchable_pages WHERE page_id = new.page_id;
    INSERT INTO unsearchable_pages (page_id) VALUES (new.page_id);
    INSERT INTO embedding_progress VALUES (new.page_id, 0, 1)
    ON CONFLICT (page_id) DO UPDATE SET is_waiting = 1 WHERE NOT is_waiting;
END;
CREATE TRIGGER search_deleted_passage AFTER DELETE ON passages BEGIN
    DELETE FROM page_text WHERE rowid = old.page_id;
    DELETE FROM unsearchable_pages WHERE page_id = old.page_id;
    INSERT INTO unsearchable_pages (page_id) SELECT id FROM pages WHERE id = old.page_id AND role = 'page';
    DELETE FROM stretches WHERE page_id = old.page_id;
    UPDATE embedding_progress SET last_passage_id = 0, is_waiting = 1 WHERE page_id = old.page_id;
END;

INSERT INTO unsearchable_pages (page_id) SELECT id FROM pages WHERE role = 'page' ORDER BY id;
INSERT INTO embedding_progress SELECT DISTINCT page_id, 0, 1 FROM passages;
