"""Reads MJCF, the format of MuJoCo, with MuJoCo's own compiler."""
