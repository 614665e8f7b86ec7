"""The reading history, searched."""
