"""The compiled hot loops. From the bottom up: layout, timeline, board, staff, place, rebuild, moves, judge, walks."""
