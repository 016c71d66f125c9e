"""Which processes make a running robot, and how they are started."""
