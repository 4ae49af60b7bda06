"""Production planning against its targets."""
