"""A ranker learned from the user's own clicks. docs/methods/heart-rate.md gives the method."""
