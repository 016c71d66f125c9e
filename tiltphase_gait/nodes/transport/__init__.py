"""Messages as they travel between the nodes."""
