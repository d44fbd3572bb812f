"""From a planner's plan to a project's JSON."""
