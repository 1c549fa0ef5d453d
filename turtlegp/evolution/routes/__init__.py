"""The `routes` engine: a genetic algorithm over the routes of `turtlegp.planning`."""
