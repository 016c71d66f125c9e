"""The twin in real time, behind a virtual servo bus."""
