"""What a swarm would take, reckoned from one turtle's program without planning for more."""

import numpy as np

from turtlegp.game.inventory import ANIMATION_TICKS
from turtlegp.language.prediction import Prediction
from turtlegp.language.program import Program

SWARM_SIZES = (2, 4, 8, 16)
# Fitted to benchmarks/swarm.py, as what the last turtle takes beyond its share.
_TRAVEL = 0.8  # actions for each cell between home and the middle of the work
_CROWDING = 1.7  # actions for each other turtle
_IMBALANCE = 0.005  # of one turtle's time
_QUEUE, _QUEUE_POWER = 0.38, 0.72  # of one turtle's time at the chest, by the number of others


def swarm_ticks(program: Program, prediction: Prediction, turtles: int) -> int:
    """`program` is for one turtle. This is a guide for choosing how many to use."""
    cells = np.argwhere(program.target.cells)
    middle = np.abs(cells - program.site.home.cell).sum(axis=1).mean()
    working = np.arange(1, turtles + 1)  # those that would only be in the way stay at home
    others = working - 1
    shared = (ANIMATION_TICKS * _TRAVEL * middle + _IMBALANCE * prediction.ticks) * others / working
    queue = _QUEUE * prediction.restock_ticks * others**_QUEUE_POWER
    ticks = prediction.ticks / working + shared + ANIMATION_TICKS * _CROWDING * others + queue
    return round(ticks.min())
