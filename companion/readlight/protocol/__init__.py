"""What the extension and the companion say to each other. extension/shared/messages.js mirrors it."""
