"""Verification from the player's save: every cell, hidden ones too, in no game time."""

from pathlib import Path

import numpy as np

from bridge.verification.report import Report
from bridge.verification.sightings import Seen, Sightings
from turtlegp.errors import InputError
from turtlegp.language.program import Program
from turtlegp.site.from_save import read_box, wait_for_save


class NotSavedYet(InputError):
    """Its message says how to make the game save."""


def compare_world(program: Program, save: Path, saved_after: float | None = None) -> Report:
    """`saved_after` is when the build ended, in seconds since 1970, if that is known."""
    if saved_after is not None and (advice := wait_for_save(save, program.site, saved_after)):
        raise NotSavedYet(advice)
    box = read_box(save, program.site, program.target)
    sightings = Sightings.of_structure(box, np.full(box.size, Seen.NOW))
    return Report(program, sightings, remarks=("Every block was read from the save.",))
