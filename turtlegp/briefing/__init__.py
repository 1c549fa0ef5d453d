"""Between a player and the planner: from their choices to a site, and back in their words."""
