"""The parts of the Production and PM page."""
