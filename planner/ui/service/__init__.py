"""The parts of the Field service page."""
