"""What a field service plan is judged by."""

from planner.pareto.goals import Goal

_DEVIATION_HELP = "How far moved visits lie from their due periods, times each service's weight and that of being late."

GOALS = {
    goal.name: goal
    for goal in (
        Goal("cost", "Lowest cost", "Cost", "", "Services, travel and moved visits.", money=True),
        Goal("deviation", "Most punctual", "Time early or late", "periods", _DEVIATION_HELP),
    )
}
