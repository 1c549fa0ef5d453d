"""Moved to turtlegp.planning.floor."""

from turtlegp.planning.floor import fewest_actions

__all__ = ["fewest_actions"]
