"""Production planning against exact results."""
