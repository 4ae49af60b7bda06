"""What a field service plan is judged by."""

from planner.pareto.goals import Goal

GOALS = {
    goal.name: goal
    for goal in (
        Goal("cost", "Lowest cost", "Cost", "", "Services, travel and moved visits."),
        Goal("deviation", "Most punctual", "Deviation", "", "Periods early or late, times each service's weight."),
    )
}
