"""What a run proposes, what is decided, and what is published."""
