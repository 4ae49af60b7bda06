"""Changes that a manager asks for, as plain functions from a workbook to a workbook. They raise InputError."""
