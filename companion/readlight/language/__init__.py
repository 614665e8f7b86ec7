"""Terms, word frequencies and embeddings."""
