"""Reads and replays CSV logs."""
