"""A ranker learned from the user's own clicks. docs/how-it-works/heart-rate.md gives the method."""
