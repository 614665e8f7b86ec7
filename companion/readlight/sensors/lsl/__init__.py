"""Laboratory eye trackers and amplifiers, through Lab Streaming Layer. Only `library` loads liblsl."""
