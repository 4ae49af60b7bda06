"""Why work is left out."""
