"""Families as NumPy rows."""
