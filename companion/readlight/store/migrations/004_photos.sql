-- Ids are never used twice, so that an open page cannot show a new photo in a forgotten one's place.
CREATE TABLE photos (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    t_ms INTEGER NOT NULL,
    time_source TEXT NOT NULL CHECK (time_source IN ('exif', 'name', 'file')),
    -- Of the upright picture.
    width_px INTEGER NOT NULL,
    height_px INTEGER NOT NULL,
    -- SHA-256 of the file, by which a copy or a moved file is known.
    digest BLOB NOT NULL UNIQUE
);
CREATE INDEX photos_by_time ON photos (t_ms);

-- Where a photo was found. An import passes over these files unread, which is how it resumes.
CREATE TABLE photo_files (
    -- Bytes, since a file's name need not be valid text.
    path BLOB PRIMARY KEY,
    size_bytes INTEGER NOT NULL,
    modified_ns INTEGER NOT NULL,
    photo_id INTEGER NOT NULL REFERENCES photos ON DELETE CASCADE
) WITHOUT ROWID;
CREATE INDEX photo_files_by_photo ON photo_files (photo_id);

CREATE TABLE photo_thumbnails (
    photo_id INTEGER PRIMARY KEY REFERENCES photos ON DELETE CASCADE,
    jpeg BLOB NOT NULL
);

CREATE TABLE photo_gists (
    photo_id INTEGER PRIMARY KEY REFERENCES photos ON DELETE CASCADE,
    gist BLOB NOT NULL
);

CREATE TABLE photo_cells (
    photo_id INTEGER PRIMARY KEY REFERENCES photos ON DELETE CASCADE,
    grid_rows INTEGER NOT NULL,
    grid_columns INTEGER NOT NULL,
    saliency BLOB NOT NULL,
    cells BLOB NOT NULL
);

-- What was fitted to the user's photos: the whitening and the codebook. Both are fitted again when missing.
CREATE TABLE photo_fits (
    name TEXT PRIMARY KEY,
    photo_count INTEGER NOT NULL,
    fit BLOB NOT NULL
);

-- The assignment maps of Reyes, which mean something only with the codebook that made them.
CREATE TABLE photo_words (
    photo_id INTEGER PRIMARY KEY REFERENCES photos ON DELETE CASCADE,
    words BLOB NOT NULL
);
CREATE TRIGGER drop_words_with_codebook AFTER DELETE ON photo_fits WHEN old.name = 'codebook' BEGIN
    DELETE FROM photo_words;
END;

CREATE TABLE objects (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    folded_name TEXT NOT NULL UNIQUE
);

-- A box round an object, in fractions of the upright picture.
CREATE TABLE object_examples (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    object_id INTEGER NOT NULL REFERENCES objects ON DELETE CASCADE,
    photo_id INTEGER NOT NULL REFERENCES photos ON DELETE CASCADE,
    x0 REAL NOT NULL,
    y0 REAL NOT NULL,
    x1 REAL NOT NULL,
    y1 REAL NOT NULL,
    look BLOB NOT NULL,
    UNIQUE (object_id, photo_id)
);
CREATE INDEX object_examples_by_photo ON object_examples (photo_id);
CREATE TRIGGER drop_object_with_last_example AFTER DELETE ON object_examples BEGIN
    DELETE FROM objects
    WHERE id = old.object_id AND NOT EXISTS (SELECT 1 FROM object_examples WHERE object_id = old.object_id);
END;
