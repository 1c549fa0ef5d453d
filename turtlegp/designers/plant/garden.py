"""Jacob's interactive selection: the user looks at a generation of plants and picks the parents."""

from collections.abc import Sequence
from random import Random

from turtlegp.designers.evolution import Specimen, evolve, likeness, varied
from turtlegp.designers.plant.designer import PlantDesigner
from turtlegp.designers.plant.expressions import Term
from turtlegp.designers.plant.materials import Materials
from turtlegp.designers.settings import PlantSettings
from turtlegp.errors import InputError
from turtlegp.evolution.search import Search

_HEAD_START = 8  # generations of automatic selection, as most random plants are twigs
_WORST_FIRST = 0.3  # of the best plant's fitness
_WORST_CHILD = 0.5  # of its parent's
_MOST_ALIKE = 0.8
_TRIES = 25


class Garden:
    def __init__(self, seed: int = 0, materials: Materials | None = None, count: int = 9) -> None:
        if not 2 <= count <= 36:
            raise InputError(f"A page cannot have {count} plants; ask for 2 to 36.")
        self._designer = PlantDesigner(PlantSettings(), materials=materials)
        self._random, self._count = Random(seed), count
        lineage = evolve(self._designer, Search(generations=_HEAD_START, seed=seed))
        first = varied(self._designer, lineage, count, _WORST_FIRST)
        self._generations = [self._filled(first)]

    @property
    def generation(self) -> int:
        return len(self._generations)

    @property
    def materials(self) -> Materials:
        return self._designer.materials

    @materials.setter
    def materials(self, materials: Materials) -> None:
        self._designer.materials = materials

    @property
    def specimens(self) -> list[Specimen]:
        return [self._designer.specimen(genome) for genome in self._generations[-1]]

    def breed(self, picks: Sequence[int]) -> None:
        """The picked plants stay, and their children take the other places."""
        chosen = list(dict.fromkeys(picks))
        if not 0 < len(chosen) < self._count or not set(chosen) <= set(range(self._count)):
            raise InputError(
                f"Those cannot be the parents; pick 1 to {self._count - 1} of the plants shown."
            )
        self._generations.append(self._filled([self._generations[-1][pick] for pick in chosen]))

    def undo(self) -> None:
        if self.generation == 1:
            raise InputError("This is the first generation; start again with another seed.")
        self._generations.pop()

    def _filled(self, parents: list[Term]) -> list[Term]:
        """Children that have withered, or that look like a plant on the page, are passed over."""
        designer, page = self._designer, list(parents)
        shown = [designer.specimen(genome).structure for genome in page]
        while len(page) < self._count:
            parent = parents[len(page) % len(parents)]
            worst = _WORST_CHILD * designer.fitness(parent)
            for _ in range(_TRIES):
                child = designer.child(parent, parents, self._random)
                plant = designer.specimen(child).structure
                is_new = all(likeness(plant, other) < _MOST_ALIKE for other in shown)
                if is_new and designer.fitness(child) >= worst:
                    break
            page.append(child)
            shown.append(plant)
        return page
