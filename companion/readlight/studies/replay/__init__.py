"""A visit made ready to play again in the dashboard."""
