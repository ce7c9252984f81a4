"""Scores, and the questions that a family answers about them."""
