"""Field service planning against its targets."""
