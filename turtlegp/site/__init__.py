"""The land that a build stands on: what each cell holds, and where a turtle may be."""
