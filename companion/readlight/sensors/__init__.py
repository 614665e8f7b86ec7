"""Devices and files in, timestamped samples out."""
