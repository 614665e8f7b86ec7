"""Rankers: from weighted passages and a search to an order."""
