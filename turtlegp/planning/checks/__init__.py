"""How far a turtle looks again after building, and what that adds to a job."""

from typing import Literal, get_args

Check = Literal["quick", "surface", "full"]
CHECKS: tuple[Check, ...] = get_args(Check)
