"""One parametric rule, with t = s * RATE:

X(s) -> E                                                                 if t < MIN
X(s) -> F(t) [+(ANGLE1) X(s * SIDE)] [-(ANGLE2) X(s * SIDE)] F(t) X(t)    otherwise
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from turtlegp.designers.tree.species import Species

ITERATIONS = 12
_MOST_FORKS = 40  # in an iteration. Past these limits, a bud becomes a tuft
_FARTHEST = 1.7  # times the species' reach and height, where no growth can pay
_ROLL = (math.radians(55), math.radians(125))  # from one fork of a limb to the next
_NEXT = np.array([1, 2, 0])
_SWAY = 0.09  # of a heading at each fork
_UNEVENNESS = 0.15  # of a side branch's length


class Genes(NamedTuple):
    rate: float
    least: float  # MIN, as a share of the axiom's length
    left: float  # ANGLE1, in degrees
    right: float  # ANGLE2
    side: float
    bole: float  # the bare trunk below the axiom, as a share of its length


@dataclass(frozen=True)
class Growth:
    starts: np.ndarray  # (n, 3) ends of the branches, the trunk first
    ends: np.ndarray
    tufts: np.ndarray  # (n, 3)

    @property
    def overhang(self) -> float:
        """The branches' length, each weighted from 0 if it rises straight to 1 if it is level."""
        spans = self.ends - self.starts
        lengths = np.linalg.norm(spans, axis=1)
        return float(lengths @ (1 - spans[:, 1] / lengths) ** 2)


def grow(
    genes: Genes, species: Species, length: float, chance: np.random.Generator | None
) -> Growth:
    """Rewrite and draw the axiom F(BOLE) X(length), all the buds of an iteration at once.

    `chance` rolls and sways each fork. Without it, the tree grows in one plane.
    """
    buds, shares = np.array([(0, length * genes.bole, 0)], float), np.ones(1)
    heading, left = np.array([(0.0, 1, 0)]), np.array([(-1.0, 0, 0)])
    starts, ends, tufts = [np.zeros((1, 3))], [buds], []
    whorl = species.whorl if chance else 2
    envelope = length * np.array([species.reach, species.height, species.reach])
    for _ in range(ITERATIONS):
        grows = shares * genes.rate >= genes.least
        grows &= np.linalg.norm(buds / envelope, axis=1) < _FARTHEST
        grows[np.argsort(-shares, kind="stable")[_MOST_FORKS:]] = False
        if not grows.any():
            break
        tufts.append(buds[~grows])
        buds, heading, left = buds[grows], heading[grows], left[grows]
        shares = shares[grows] * genes.rate
        if chance:
            heading = _unit(
                heading + chance.normal(0, _SWAY * species.stride * 2 / whorl, heading.shape)
            )
            left = _rolled(left, heading, chance.uniform(*_ROLL, (len(buds), 1)))
        stretch = heading * shares[:, None] * length * species.stride
        forks, tips = buds + stretch, buds + stretch * (1 + species.leader)
        starts.append(buds)
        ends.append(tips)
        shoots = [(tips, shares * species.leader, heading, left)] * (species.leader > 0)
        for number in range(whorl):
            angle = math.radians(genes.right if number % 2 else genes.left)
            outwards = _rolled(left, heading, np.array(2 * math.pi * number / whorl))
            aim = _unit(
                heading * math.cos(angle) + outwards * math.sin(angle) + (0, species.lift, 0)
            )
            luck = chance.uniform(1 - _UNEVENNESS, 1 + _UNEVENNESS, len(buds)) if chance else 1
            beside = _cross(_cross(heading, left if number % 2 else outwards), aim)
            shoots.append((forks, shares / genes.rate * genes.side * luck, aim, beside))
        buds, shares, heading, left = map(np.concatenate, zip(*shoots, strict=True))
    return Growth(np.concatenate(starts), np.concatenate(ends), np.concatenate([*tufts, buds]))


def _cross(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Several times quicker than numpy's, on so few vectors."""
    return (first * second[:, _NEXT] - first[:, _NEXT] * second)[:, _NEXT]


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-9)


def _rolled(left: np.ndarray, heading: np.ndarray, angle: np.ndarray) -> np.ndarray:
    """`left`, made square to `heading` and turned about it."""
    up = _unit(_cross(heading, left))
    return _cross(up, heading) * np.cos(angle) + up * np.sin(angle)
