"""A study in the formats that other tools open."""
