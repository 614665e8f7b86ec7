-- A photo that the user has confirmed as showing where an object was last seen on that photo's day.
CREATE TABLE object_sightings (
    object_id INTEGER NOT NULL REFERENCES objects ON DELETE CASCADE,
    photo_id INTEGER NOT NULL REFERENCES photos ON DELETE CASCADE,
    PRIMARY KEY (object_id, photo_id)
) WITHOUT ROWID;
CREATE INDEX object_sightings_by_photo ON object_sightings (photo_id);
