"""What the gait and the controller tell each other in each cycle."""
