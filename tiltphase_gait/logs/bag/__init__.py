"""Reads and replays bags."""
