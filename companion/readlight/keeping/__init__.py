"""Looking after the record: backups, export, rebuilding and forgetting."""
