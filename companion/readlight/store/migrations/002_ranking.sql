-- Derived for ranking, and rebuilt from the record.

-- `vector` is one signed byte a dimension, all zero for text that is not English. `terms` holds hashes, not words.
CREATE TABLE passage_gists (
    passage_id INTEGER PRIMARY KEY REFERENCES passages ON DELETE CASCADE,
    vector BLOB NOT NULL,
    terms BLOB NOT NULL
);

-- A page's passages in one, weighted by interest. A changed row gets a new `serial`, so that a reader can catch up.
CREATE TABLE page_gists (
    serial INTEGER PRIMARY KEY AUTOINCREMENT,
    page_id INTEGER NOT NULL UNIQUE REFERENCES pages ON DELETE CASCADE,
    interest REAL NOT NULL,
    read_ms INTEGER NOT NULL,
    vector BLOB NOT NULL,
    terms BLOB NOT NULL
);

-- Interest by word, for the paper's ranker: a zlib-compressed JSON object.
CREATE TABLE page_words (
    page_id INTEGER PRIMARY KEY REFERENCES pages ON DELETE CASCADE,
    body BLOB NOT NULL
);

-- Pages whose rows above are missing or out of date.
CREATE TABLE unindexed_pages (
    page_id INTEGER PRIMARY KEY REFERENCES pages ON DELETE CASCADE,
    revision INTEGER NOT NULL,
    dwell_s REAL NOT NULL,
    read_ms INTEGER NOT NULL
);
CREATE INDEX unindexed_pages_by_dwell ON unindexed_pages (dwell_s);
CREATE INDEX unindexed_pages_by_time ON unindexed_pages (read_ms);
CREATE TRIGGER unindex_on_revision AFTER INSERT ON page_revisions BEGIN
    DELETE FROM page_words WHERE page_id = new.page_id;
    DELETE FROM unindexed_pages WHERE page_id = new.page_id;
    INSERT INTO unindexed_pages
    SELECT pages.id, new.revision, total(dwell_s), coalesce(max(end_ms), 0)
    FROM pages LEFT JOIN visits ON visits.page_id = pages.id
    WHERE pages.id = new.page_id AND role = 'page' GROUP BY pages.id;
END;

-- What each ranking rested on. `searches.ranking` holds the id, and a ranking goes when its last search does.

CREATE TABLE rankings (
    id TEXT PRIMARY KEY,
    t_ms INTEGER NOT NULL,
    ranker TEXT NOT NULL,
    is_interleaved INTEGER NOT NULL
);
CREATE INDEX rankings_by_time ON rankings (t_ms);
CREATE INDEX searches_by_ranking ON searches (ranking);
CREATE TRIGGER drop_ranking_with_search AFTER DELETE ON searches BEGIN
    DELETE FROM rankings WHERE id = old.ranking AND NOT EXISTS (SELECT 1 FROM searches WHERE ranking = old.ranking);
END;

-- `team` is 'ours' or 'engine' in an interleaved ranking. `reasons_json` lists passage ids, which may since have gone.
CREATE TABLE ranked_results (
    ranking TEXT NOT NULL REFERENCES rankings ON DELETE CASCADE,
    result_index INTEGER NOT NULL,
    site TEXT NOT NULL,
    title TEXT NOT NULL,
    snippet TEXT NOT NULL,
    team TEXT,
    features_json TEXT NOT NULL,
    reasons_json TEXT NOT NULL,
    PRIMARY KEY (ranking, result_index)
) WITHOUT ROWID;

-- The user's own corrections.

CREATE TABLE site_rules (
    site TEXT PRIMARY KEY,
    rule TEXT NOT NULL CHECK (rule IN ('pin', 'raise', 'lower', 'hide'))
) WITHOUT ROWID;

-- Results of which the user asked for less.
CREATE TABLE dislikes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    t_ms INTEGER NOT NULL,
    site TEXT NOT NULL,
    title TEXT NOT NULL,
    vector BLOB NOT NULL,
    terms BLOB NOT NULL,
    UNIQUE (site, title)
);

-- How much a page counts in ranking, where that is not 1. At 0 it stays in the history and moves nothing.
CREATE TABLE page_emphasis (
    page_id INTEGER PRIMARY KEY REFERENCES pages ON DELETE CASCADE,
    emphasis REAL NOT NULL
);
