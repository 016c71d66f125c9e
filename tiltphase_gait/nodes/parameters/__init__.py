"""Tuning a node while it runs, and saving the result."""
