"""What we add to the paper's gait. Each addition is one object with its own state."""
