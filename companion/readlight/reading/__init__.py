"""From events to visits, attention, concentration, arousal and interest."""
