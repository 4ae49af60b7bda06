"""What if: changes over a workbook, and their effect on the plans.

levers/       what can be changed, for each planning question
scenario.py   a list of changes, and the workbook that it gives
basis.py      today's data and plans, and how goals are traded against each other
weighing.py   plans today and some scenarios with equal effort; study.py is the result
surveys.py    the scenarios of a sweep, a tornado chart and "What would help most?"
risk.py       replays a work schedule with sampled durations and absences
"""
