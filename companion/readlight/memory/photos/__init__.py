"""Photos from a wearable camera or a phone, and where an object was last seen in them (Reyes, 2016)."""
