"""Wristbands: devices and exported files in, timestamped samples out."""
