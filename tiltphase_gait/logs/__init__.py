"""Reads CSV logs and bags, and runs them through the core.

`opening.open_replay` gives an `output.Replay` of either, and `export.export` writes that out.
"""
