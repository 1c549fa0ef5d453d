"""Where a plant grows and how it is judged: in the paper's two cubes, or against a structure."""

from abc import ABC, abstractmethod

import numpy as np

from turtlegp.designers import voxels
from turtlegp.designers.plant.growth import Skeleton
from turtlegp.designers.plant.materials import Materials
from turtlegp.errors import InputError
from turtlegp.structures.block import AIR
from turtlegp.structures.structure import Structure

_PATCH = 4  # leaves in the same cube of this many blocks count as one
_LARGEST_LEAF = 4
_STEM_PER_LEAF = 7  # blocks; a plant with more is a thicket
_NEAR = 0.6
_BLOOM_GAP = 3  # between two flowers
_BLOOM = np.array([(0, 1, 0), (1, 2, 0), (-1, 2, 0), (0, 2, 1), (0, 2, -1), (0, 2, 0)])


class Habitat(ABC):
    """A box around the root. A stem that ends outside it is lost, with all that it carries."""

    steepest_bend: int
    leaf_sizes: tuple[int, int]
    needs_stalk: bool

    def __init__(self, size: tuple[int, int, int], root: tuple[int, int, int], step: float) -> None:
        self._size, self._root = size, np.array(root)
        self.step = max(1.0, step)  # blocks in a move of length 1

    @abstractmethod
    def fitness(self, skeleton: Skeleton, leaf_size: int) -> float: ...

    @abstractmethod
    def structure(self, skeleton: Skeleton, leaf_size: int, materials: Materials) -> Structure: ...

    def _contains(self, cells: np.ndarray) -> np.ndarray:
        return np.asarray(((cells >= 0) & (cells < self._size)).all(1))

    def _living(self, skeleton: Skeleton) -> np.ndarray:
        return skeleton.attached(self._contains(voxels.nearest_cells(skeleton.points) + self._root))

    def _distinct(self, cells: np.ndarray) -> int:
        return len(np.unique(np.ravel_multi_index(tuple(cells.T), self._size)))

    def _stems(self, skeleton: Skeleton, among: np.ndarray | bool = True) -> np.ndarray:
        living, points = self._living(skeleton) & among, skeleton.points
        return voxels.line_cells(points[skeleton.parents[living]], points[living]) + self._root

    def _tips(self, skeleton: Skeleton) -> np.ndarray:
        tips = skeleton.points[self._living(skeleton) & skeleton.is_tip]
        return voxels.nearest_cells(tips) + self._root


class Cubes(Habitat):
    """Two cubes stand on the ground around the root. Leaves belong between them."""

    steepest_bend = 70
    leaf_sizes = (1, 1)
    needs_stalk = True

    def __init__(self, inner: int, outer: int) -> None:
        side = outer - 2  # for the stems, so that the foliage around their tips fits too
        super().__init__((side, outer - 2, side), (side // 2, 0, side // 2), step=side / 8)
        self._inner = inner

    def fitness(self, skeleton: Skeleton, leaf_size: int) -> float:
        """The leaves between the cubes, times their share of all leaves.

        A plant loses by leaning, by being a thicket, and by lacking symmetry.
        """
        tips = self._tips(skeleton)
        offsets = (tips - self._root)[:, ::2]
        placed = tips[(np.abs(offsets).max(1) > self._inner // 2) | (tips[:, 1] >= self._inner)]
        if not len(placed):
            return 0
        patches = self._distinct(placed // _PATCH)
        lean = np.linalg.norm(offsets.mean(0)) / max(1, np.linalg.norm(offsets, axis=1).mean())
        openness = min(1, _STEM_PER_LEAF * patches / self._distinct(self._stems(skeleton)))
        share = patches / int(skeleton.is_tip.sum())
        symmetry = _symmetry(skeleton.points[skeleton.is_tip])
        return float(patches * share * ((1 - lean) * openness * (1 + 2 * symmetry) / 3) ** 2)

    def structure(self, skeleton: Skeleton, leaf_size: int, materials: Materials) -> Structure:
        """The twigs that carry the tips are leaves, and the highest tips flower."""
        tips, stems = self._tips(skeleton), self._stems(skeleton)
        boughs = self._stems(skeleton, ~skeleton.is_tip | (skeleton.parents == 0))
        leaves = [voxels.ball_cells(tips, leaf_size + 0.5), voxels.face_joined(stems)]
        layers = [
            (np.concatenate(leaves), materials.leaves),
            (voxels.face_joined(boughs), materials.stem),
        ]
        if materials.flowers:
            layers.append(((_flowering(tips)[:, None] + _BLOOM).reshape(-1, 3), materials.flowers))
        return voxels.painted(layers)


def _symmetry(tips: np.ndarray) -> float:
    """The share of tips that meet another, under the turn about the stalk that suits them best."""
    around, heights = tips[:, 0] + 1j * tips[:, 2], tips[:, 1]
    first, second = np.nonzero(np.abs(heights[:, None] - heights) < _NEAR)
    turned = np.exp(2j * np.pi / np.array([[2], [3], [5]])) * around[first]
    meets = np.abs(turned - around[second]) < _NEAR
    return max(len(np.unique(first[each])) for each in meets) / len(tips)


def _flowering(tips: np.ndarray) -> np.ndarray:
    """From the top down, each tip with none above it that is not near a flower yet."""
    flowers = tips[:0]
    for tip in tips[np.argsort(-tips[:, 1], kind="stable")]:
        is_shaded = (np.abs(tips - tip)[:, ::2].max(1) <= 1) & (tips[:, 1] > tip[1])
        if not is_shaded.any() and (np.abs(flowers - tip).max(1) > _BLOOM_GAP).all():
            flowers = np.vstack([flowers, tip])
    return flowers


class Likeness(Habitat):
    """The box of a target, with the root in its lowest block nearest to their middle."""

    steepest_bend = 90
    needs_stalk = False

    def __init__(self, target: Structure) -> None:
        self._wanted = target.cells != 0
        self._wanted_count = target.block_count
        if not self._wanted_count:
            raise InputError("The file given to --like has no blocks; choose another.")
        lowest = int(self._wanted.any((0, 2)).argmax())
        footprint = np.argwhere(self._wanted[:, lowest])
        x, z = footprint[((footprint - footprint.mean(0)) ** 2).sum(1).argmin()].tolist()
        occupied = np.ptp(np.argwhere(self._wanted), axis=0) + 1
        super().__init__(target.size, (x, lowest, z), step=int(occupied.max()) / 5)
        self.leaf_sizes = (0, min(_LARGEST_LEAF, int(np.median(occupied)) // 4))

    def fitness(self, skeleton: Skeleton, leaf_size: int) -> float:
        """The Dice coefficient of the two shapes."""
        cells = np.concatenate([self._leaves(skeleton, leaf_size), self._stems(skeleton)])
        grown = np.unique(np.ravel_multi_index(tuple(cells.T), self._size))
        return 2 * int(self._wanted.take(grown).sum()) / (len(grown) + self._wanted_count)

    def structure(self, skeleton: Skeleton, leaf_size: int, materials: Materials) -> Structure:
        indices = np.zeros(self._size, np.uint8)
        indices[tuple(self._leaves(skeleton, leaf_size).T)] = 1
        indices[tuple(self._stems(skeleton).T)] = 2
        return Structure.from_indices(indices, [AIR, materials.leaves, materials.stem])

    def _leaves(self, skeleton: Skeleton, leaf_size: int) -> np.ndarray:
        cells = voxels.ball_cells(self._tips(skeleton), leaf_size)
        return cells[self._contains(cells)]
