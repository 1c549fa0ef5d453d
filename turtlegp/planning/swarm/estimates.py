"""What a swarm would take, reckoned from one turtle's program without planning for more."""

import numpy as np

from turtlegp.game.inventory import ANIMATION_TICKS, SLOTS
from turtlegp.language.prediction import Prediction
from turtlegp.language.program import Program

SWARM_SIZES = (2, 4, 8, 16)
# Fitted to benchmarks/swarm.py.
_TRAVEL = 0.8  # actions of each turtle, for each cell between home and the middle of the work
_QUEUE = 0.5  # of the time that all turtles take at the chest one after another


def swarm_ticks(program: Program, prediction: Prediction, turtles: int) -> int:
    """`program` is for one turtle. This is a guide for choosing how many to use."""
    cells = np.argwhere(program.target.cells)
    middle = np.abs(cells - program.site.home.cell).sum(axis=1).mean()
    overhead = _TRAVEL * (middle + turtles / 4) * (1 - 1 / turtles)
    if prediction.restock_ticks:
        slots = min(SLOTS, len(program.materials), len(cells) / turtles / 4)
        overhead += _QUEUE * (turtles - 1) * (slots + 6)
    return round(min(prediction.ticks / turtles + ANIMATION_TICKS * overhead, prediction.ticks))
