"""The `routes` engine: an evolutionary search over the routes of `turtlegp.planning`."""
