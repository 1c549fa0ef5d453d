"""How far a turtle looks again after building, and what that adds to a job."""

from typing import Literal, get_args

from turtlegp.errors import InputError

Check = Literal["quick", "surface", "full"]
CHECKS: tuple[Check, ...] = get_args(Check)


def chosen_check(check: Check | None, surface: bool, verify: bool = True) -> Check | None:
    """`surface` is the older way to ask for that check."""
    if check and not verify:
        raise InputError("--check and --no-verify contradict each other; leave one out.")
    if surface and check not in (None, "surface"):
        raise InputError(f"--surface and --check {check} contradict each other; leave one out.")
    return "surface" if surface else check
