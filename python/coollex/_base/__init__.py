"""Argument checks and progress bars, which every layer uses."""
