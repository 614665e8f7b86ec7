"""The timeline that learns from clicks: Ajanki and Kaski, "Probabilistic Proactive Timeline Browser"."""
