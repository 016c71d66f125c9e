"""The two standard actions. Only `server` needs their packages."""
