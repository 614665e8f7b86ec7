"""A ranker that a panel trained, as the companion reads and applies it. Nothing here needs the `panel` extra."""
