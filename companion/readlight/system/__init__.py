"""The computer around Readlight: checking it, and starting at login."""
