"""Plans as tables, and back."""
