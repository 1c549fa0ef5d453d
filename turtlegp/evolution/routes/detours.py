"""What a piece's twelve reaches would add to a link of a route, all in one 64-bit sum.

A *word* has a lane of five bits for each reach, and a number in its top four bits.
"""

import itertools

import numpy as np

from turtlegp.kernels import inlined_kernel, wide
from turtlegp.planning.poses import REACH_FACE, REACHES, STEP, distance

_LANE = 5
_ONES = sum(1 << _LANE * reach for reach in range(REACHES))
_FULL = 15  # a lane that is out of the running; the bit above it catches a comparison
_LANES = _ONES * 31
_TOP = _LANE * REACHES
_NEAR = 2  # from farther away, each step adds the same to all twelve


def _word(dx: int, dy: int, dz: int, heading: int) -> int:
    """The actions to each reach from a pose at an offset: the least, and in lanes the rest."""
    offsets = (-STEP[REACH_FACE] - (dx, dy, dz)).tolist()
    ways = [distance.py_func(*offsets[r], heading, r & 3, True) for r in range(REACHES)]
    least = int(min(ways))
    return least << _TOP | sum((int(way) - least) << _LANE * r for r, way in enumerate(ways))


_SPAN = range(-_NEAR, _NEAR + 1)
_WIDTH = len(_SPAN)
_WORDS = np.array([_word(*pose) for pose in itertools.product(_SPAN, _SPAN, _SPAN, range(4))])
_SHUT = np.array([sum(_FULL << _LANE * r for r in range(6) if ~n >> r & 1) for n in range(64)])
# Powers of two all differ modulo 67.
_REACH_OF_BIT = np.zeros(67, np.int64)
_REACH_OF_BIT[[(16 << _LANE * reach) % 67 for reach in range(REACHES)]] = range(REACHES)


@inlined_kernel
def ways_from(dx: int, dy: int, dz: int, heading: int) -> tuple[int, int]:
    """From a pose at an offset to a piece: the actions that all reaches take, and their lanes."""
    x = min(max(dx, -_NEAR), _NEAR)
    y = min(max(dy, -_NEAR), _NEAR)
    z = min(max(dz, -_NEAR), _NEAR)
    word = _WORDS[np.uint64(4 * ((x * _WIDTH + y) * _WIDTH + z + _WIDTH**3 // 2) + heading)]
    return abs(dx - x) + abs(dy - y) + abs(dz - z) + (word >> _TOP), word & _LANES


@inlined_kernel
def only(lanes: int, reaches: int) -> int:
    """The lanes with all other reaches out of the running."""
    return lanes | _SHUT[np.uint64(reaches & 63)] | _SHUT[np.uint64(reaches >> 6)] << 6 * _LANE


@inlined_kernel
def at_most(lanes: int, actions: int) -> int:
    """A mark for each lane in the running that holds no more."""
    return ((min(max(actions, -1), _FULL - 1) + 16) * _ONES - lanes) & (16 * _ONES)


@inlined_kernel
def without(lanes: int, marks: int) -> int:
    return lanes | (marks >> 4) * _FULL


@inlined_kernel
def first_reach(marks: int) -> int:
    return wide(_REACH_OF_BIT[np.uint64(marks & -marks) % np.uint64(67)])
