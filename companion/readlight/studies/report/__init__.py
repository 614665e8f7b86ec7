"""Compares rankers, and sensors, on a study's own searches."""
