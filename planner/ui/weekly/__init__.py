"""The weekly routine and the PMs in the dashboard: components that the pages place."""
