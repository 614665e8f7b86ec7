"""One module for each thing the companion offers. Each has `install(companion)`, which is called at start-up."""
