"""What happens to a plan once there is one. Each function takes a workbook and returns the changed workbook."""
