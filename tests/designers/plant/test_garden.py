import pytest

from turtlegp.designers.plant.garden import Garden
from turtlegp.designers.plant.materials import Materials
from turtlegp.errors import InputError


@pytest.fixture(scope="module")
def garden():
    return Garden(seed=1, count=5)


def rules(garden):
    return [specimen.text for specimen in garden.specimens]


def test_the_picked_plants_stay_beside_new_children_and_a_step_can_be_undone(garden):
    first = rules(garden)
    garden.breed([3, 1])
    second = rules(garden)
    assert garden.generation == 2 and second[:2] == [first[3], first[1]]
    assert len({*first, *second}) == 5 + 3
    garden.undo()
    assert rules(garden) == first
    with pytest.raises(InputError, match="first generation"):
        garden.undo()


@pytest.mark.parametrize("picks", [[], [5], [-1], range(5)])
def test_picks_that_leave_no_parent_or_no_child_are_refused(garden, picks):
    with pytest.raises(InputError, match="pick 1 to 4"):
        garden.breed(picks)


def test_other_materials_keep_the_plants(garden):
    before = garden.specimens[0].structure
    garden.materials = Materials.named(flowers="Yellow Wool")
    after = garden.specimens[0].structure
    assert (after.cells == before.cells).all() and "minecraft:yellow_wool" in after.materials()
