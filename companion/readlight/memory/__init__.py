"""Finding things again: history search, objects in photos, and the timeline."""
