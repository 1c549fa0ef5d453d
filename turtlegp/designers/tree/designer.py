"""Evolves the genes of a tree. Its fitness is the light on its leaves, less what it costs."""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from turtlegp.designers import voxels
from turtlegp.designers.evolution import Specimen, elites, stream_from
from turtlegp.designers.settings import TreeSettings
from turtlegp.designers.tree.growth import Genes, Growth, grow
from turtlegp.designers.tree.species import SPECIES
from turtlegp.evolution.selection import tournament
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure

_LEAF, _LIMB, _TRUNK = range(1, 4)
_COSTS = np.array([0, 0.03, 0.1, 0.1])  # of a block at the root, in sunlit leaves
_FLAT_COST = 0.25  # a flat tree catches little light
_SHORTEST_LIMB = 3.0  # a shorter twig would only poke through its leaves, so it is leaves too
_HEADROOM = 3  # a player can walk under the crown
_MUTATION_SPREAD = 0.12  # of a gene's range
LOWEST = Genes(0.3, 0.06, 5, 5, 0.2, 0.05)
HIGHEST = Genes(1.1, 0.7, 125, 125, 0.95, 2.0)


class Seedling(NamedTuple):
    genes: Genes
    luck: int  # seeds how its forks roll and sway


def sunlight(cells: np.ndarray, low_sun: float) -> float:
    """How many rays meet a leaf first: from above, and on average from the four sides."""
    if not cells.size:
        return 0

    def lit(view: np.ndarray) -> int:
        first = np.take_along_axis(view, (view != 0).argmax(0)[None], 0)
        return int((first == _LEAF).sum())

    above, east, south = (np.moveaxis(cells, axis, 0) for axis in (1, 0, 2))
    sides = [east, east[::-1], *([south, south[::-1]] if len(south) > 1 else [])]
    return (1 - low_sun) * lit(above[::-1]) + low_sun * sum(map(lit, sides)) / 4


class TreeDesigner:
    def __init__(self, settings: TreeSettings, flat: bool = False) -> None:
        self.population = settings.population
        self._settings, self._flat = settings, flat
        self._species = SPECIES[settings.species]

    def random_genome(self, random: Random) -> Seedling:
        genes = Genes(*map(random.uniform, LOWEST, HIGHEST))
        return Seedling(genes, random.getrandbits(32))

    def fitness(self, genome: Seedling) -> float:
        growth, cells, root = self._grown(genome)
        species, length = self._species, self._settings.length
        filled = np.nonzero(cells)
        x, y, z = ((along - at) / length for along, at in zip(filled, root, strict=True))
        effort = 1 + (x**2 + z**2) / species.reach**2 + (y / species.height) ** 4
        upkeep = float(_COSTS[cells[filled]] @ effort) * (_FLAT_COST if self._flat else 1)
        light = sunlight(cells[:, int(species.undergrowth * length) :], species.low_sun)
        return light - self._settings.cost * (upkeep + species.brittleness * growth.overhang)

    def breed(
        self, genomes: Sequence[Seedling], scores: np.ndarray, random: Random
    ) -> list[Seedling]:
        children, stream = elites(genomes, scores, 1), stream_from(random)
        while len(children) < self.population:
            first, second = (
                genomes[tournament(scores, self._settings.tournament, 1.0, stream)]
                for _ in range(2)
            )
            mixed = (random.choice(pair) for pair in zip(first.genes, second.genes, strict=True))
            children.append(self._mutated(Seedling(Genes(*mixed), first.luck), random))
        return children

    def _mutated(self, seedling: Seedling, random: Random) -> Seedling:
        values = []
        for value, low, high in zip(seedling.genes, LOWEST, HIGHEST, strict=True):
            if random.random() < self._settings.mutation:
                value += random.gauss(0, _MUTATION_SPREAD * (high - low))
            values.append(min(max(value, low), high))
        is_new = random.random() < self._settings.mutation
        return Seedling(Genes(*values), random.getrandbits(32) if is_new else seedling.luck)

    def specimen(self, genome: Seedling) -> Specimen:
        wood, genes, length = self._species.wood, genome.genes, self._settings.length
        leaves = voxels.leaves_of(f"{wood}_leaves")
        # Wood has bark on every face, so limbs need no turning.
        limb, trunk = (Block.of(f"{wood}_{part}", axis="y") for part in ("wood", "log"))
        text = (
            f"{self._settings.species}: RATE {genes.rate:.3f}, MIN {genes.least * length:.2f}, "
            f"ANGLE1 {genes.left:.1f}, ANGLE2 {genes.right:.1f}, SIDE {genes.side:.2f}, "
            f"BOLE {genes.bole * length:.1f}"
        )
        cells = self._grown(genome)[1]
        return Specimen(Structure.from_indices(cells, [AIR, leaves, limb, trunk]), text)

    def _grown(self, seedling: Seedling) -> tuple[Growth, np.ndarray, np.ndarray]:
        """The branches, the tree's box, and the cell of its root."""
        species, length = self._species, self._settings.length
        chance = np.random.default_rng(seedling.luck)
        growth = grow(seedling.genes, species, length, None if self._flat else chance)
        tufts = voxels.nearest_cells(growth.tufts)
        leaves = voxels.ball_cells(tufts, *species.tuft)
        if species.hanging:
            tops = leaves[(chance.random(len(leaves)) < 0.08)]
            bottoms = tops - chance.uniform(0, species.hanging * length, (len(tops), 1)) * (0, 1, 0)
            leaves = np.concatenate([leaves, voxels.line_cells(tops, bottoms)])
        is_limb = np.linalg.norm(growth.ends - growth.starts, axis=1) >= _SHORTEST_LIMB
        is_limb[:2] = True
        limbs, twigs = (
            voxels.face_joined(voxels.line_cells(growth.starts[which], growth.ends[which]))
            for which in (is_limb, ~is_limb)
        )
        leaves = np.concatenate([leaves, twigs])
        first_fork = (growth.starts[1:2] + growth.ends[1:2]) / 2
        trunk = voxels.line_cells(growth.starts[:2], np.vstack([growth.ends[:1], first_fork]))
        limbs = np.concatenate([limbs, voxels.ball_cells(trunk, length * species.girth)])
        layers = [leaves[leaves[:, 1] >= min(_HEADROOM, length / 3)], limbs, trunk]
        if self._flat:
            layers = [cells[cells[:, 2] == 0] for cells in layers]
        return growth, *voxels.layered(layers)
