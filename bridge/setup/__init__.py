"""Making a player's world ready for turtlegp, and taking that back."""

from bridge.setup.changes import Change, apply
from bridge.setup.plans import SetupPlan, plan_setup, plan_undo

__all__ = ["Change", "SetupPlan", "apply", "plan_setup", "plan_undo"]
