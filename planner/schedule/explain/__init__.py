"""Why work is left out, or cannot start when it is wanted."""
