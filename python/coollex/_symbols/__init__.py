"""Objects, text and items to symbols and back."""
