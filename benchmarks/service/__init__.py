"""Field service planning against exact results."""
