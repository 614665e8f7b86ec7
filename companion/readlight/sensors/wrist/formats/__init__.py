"""One reader for each family of files. A reader takes a source and yields samples, valid or not."""
