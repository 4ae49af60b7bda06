"""The parts of the Overview and of the data pages."""
