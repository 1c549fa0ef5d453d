"""Verification from the player's save: every cell, hidden ones too, in no game time."""

import time
from pathlib import Path

import numpy as np

from bridge.verification.report import Report
from bridge.verification.sightings import Seen, Sightings
from turtlegp.errors import InputError
from turtlegp.language.program import Program
from turtlegp.site.from_save import read_box, wait_for_save
from turtlegp.site.site import Site
from turtlegp.structures.saves import open_save


class NotSavedYet(InputError):
    """Its message says how to make the game save."""


def compare_world(program: Program, save: Path, saved_after: float | None = None) -> Report:
    """`saved_after` is when the build ended, in seconds since 1970, if that is known."""
    site = program.site
    if saved_after is not None and (advice := wait_for_save(save, site, saved_after)):
        raise NotSavedYet(advice)
    box = read_box(save, site, program.target)
    sightings = Sightings.of_structure(box, np.full(box.size, Seen.NOW))
    return Report(program, sightings, remarks=(f"Every block was read from {_dated(save, site)}.",))


def _dated(save: Path, site: Site) -> str:
    assert site.location
    box = site.location.bounds_in_world(site.box)
    latest = max(open_save(save, site.location.dimension).saved_at(*box).values())
    return time.strftime("the save of %Y-%m-%d %H:%M", time.localtime(latest))
