"""A plan as files to hand out: CSV, an Excel workbook, daily sheets as PDF, and calendars."""
