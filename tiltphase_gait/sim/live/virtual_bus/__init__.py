"""Virtual servos and boards on a pseudo-terminal."""
