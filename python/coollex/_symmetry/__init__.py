"""Families up to symmetry: what a user states, checked and handed to the extension."""
