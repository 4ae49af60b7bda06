"""What a production plan is judged by."""

from planner.pareto.goals import Goal

GOALS = {
    goal.name: goal
    for goal in (
        Goal("cost", "Lowest cost", "Cost", "", "Units, shifts run, holding, shortage and PM.", money=True),
        Goal("failures", "Most reliable", "Expected failures", "", "Summed over all machines and periods."),
        Goal("reliability", "Most reliable", "Reliability", "share", "The chance of no failure at all.", True),
    )
}
