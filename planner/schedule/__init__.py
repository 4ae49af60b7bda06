"""The work schedule: who does which work when."""
