"""Turns exports of other systems (work orders, PM lists, skill matrices) into workbook tables. Start at `draft`."""
