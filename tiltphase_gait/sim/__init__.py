"""The MuJoCo twin and its virtual bus."""
