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
