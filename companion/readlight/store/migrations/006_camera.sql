-- What has been learned of the reader's eyes, for one camera and one screen. `model` is JSON.
CREATE TABLE calibrations (
    id INTEGER PRIMARY KEY,
    camera TEXT NOT NULL,
    left_screen_px REAL NOT NULL,
    top_screen_px REAL NOT NULL,
    width_screen_px REAL NOT NULL,
    height_screen_px REAL NOT NULL,
    model TEXT NOT NULL,
    clicks INTEGER NOT NULL DEFAULT 0
);

-- Every calibration's measured accuracy. It outlives the calibration, since it describes the gaze recorded after it.
CREATE TABLE calibration_checks (
    id INTEGER PRIMARY KEY,
    calibration_id INTEGER REFERENCES calibrations ON DELETE SET NULL,
    t_ms INTEGER NOT NULL,
    error_mm REAL NOT NULL,
    error_deg REAL NOT NULL,
    precision_deg REAL NOT NULL,
    distance_mm REAL NOT NULL,
    dots INTEGER NOT NULL
);

CREATE TABLE resting_faces (
    camera TEXT PRIMARY KEY,
    cues TEXT NOT NULL
);
