-- Trigrams find words in any script, and part of a phrase in one that has no spaces.
CREATE VIRTUAL TABLE passage_search USING fts5 (text, content = 'passages', content_rowid = 'id', tokenize = 'trigram');
INSERT INTO passage_search (passage_search) VALUES ('rebuild');
CREATE TRIGGER index_passage AFTER INSERT ON passages BEGIN
    INSERT INTO passage_search (rowid, text) VALUES (new.id, new.text);
END;
CREATE TRIGGER unindex_passage AFTER DELETE ON passages BEGIN
    INSERT INTO passage_search (passage_search, rowid, text) VALUES ('delete', old.id, old.text);
END;
