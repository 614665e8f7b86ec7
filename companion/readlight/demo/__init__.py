"""A simulated reader, whose days pass through the real pipeline."""
