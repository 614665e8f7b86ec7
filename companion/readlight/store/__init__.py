"""The SQLite schema, its migrations and every query. No other package holds SQL."""
