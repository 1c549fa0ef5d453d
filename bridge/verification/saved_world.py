"""Verification from the player's save: every cell, hidden ones too, in no game time."""

import time
from pathlib import Path

import numpy as np

from bridge.verification.report import Report
from bridge.verification.sightings import Seen, Sightings
from turtlegp.language.program import Program
from turtlegp.site.from_save import read_box
from turtlegp.site.site import Site
from turtlegp.structures.saves import open_save


def compare_world(program: Program, save: Path) -> Report:
    site = program.site
    box = read_box(save, site, program.target)
    sightings = Sightings.of_structure(box, np.full(box.size, Seen.NOW))
    return Report(program, sightings, remarks=(f"Every block was read from {_dated(save, site)}.",))


def _dated(save: Path, site: Site) -> str:
    assert site.location
    box = site.location.bounds_in_world(site.box)
    latest = max(open_save(save, site.location.dimension).saved_at(*box).values())
    return time.strftime("the save of %Y-%m-%d %H:%M", time.localtime(latest))
