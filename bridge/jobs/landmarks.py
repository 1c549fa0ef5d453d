"""Giving a turtle with no chest something to go by, if it has the means to take that away again."""

from bridge.jobs.staging import Staged, stage
from bridge.jobs.turtle import RemoteTurtle
from turtlegp.planning.landmark import with_landmark


def marked(staged: Staged, turtle: RemoteTurtle, has_tool: bool) -> Staged:
    """A landmark never makes the turtle wait for fuel that it would not have needed."""
    plain, fuel = staged.prediction, turtle.fuel
    if not has_tool:
        return staged
    program = with_landmark(staged.program, plain.supplies, turtle.inventory, fuel is not None)
    if program is staged.program:
        return staged
    longer = stage(program, turtle.client)
    return staged if fuel is not None and plain.fuel <= fuel < longer.prediction.fuel else longer
