"""Statistics and their distributions."""
