import pytest

from tests.game.scenes import structure_of
from turtlegp.game.geometry import CHEST, EAST, HOME, WEST, Pose, Side
from turtlegp.site.site import Site
from turtlegp.site.world import World
from turtlegp.structures.block import Block

SIZE = (3, 4, 3)


def world_of(blocks):
    return World(Site(SIZE, land=structure_of(SIZE, blocks)))


def names(world):
    return {
        cell: block.name.removeprefix("minecraft:") for cell, block in world.to_structure().blocks()
    }


def test_the_ground_and_the_chest_are_in_the_way():
    world = World(Site(SIZE))
    assert [world.is_free(cell) for cell in ((0, -1, 0), CHEST, HOME.cell)] == [False, False, True]
    assert not world.place("minecraft:stone", HOME, Side.DOWN)


def test_dependants_pop_in_a_chain():
    blocks = {
        (0, 0, 0): "stone",
        (1, 0, 0): "oak_wall_sign[facing=east]",
        (1, 1, 0): "white_carpet",
    }
    world = world_of({**blocks, (2, 0, 0): "torch"})
    assert world.dig((0, 0, 0)) == Block.of("stone")
    assert names(world) == {(2, 0, 0): "torch"}
    assert world.dig((0, 0, 0)) is None


def test_either_half_takes_the_other_with_it():
    for cell in ((0, 0, 0), (0, 1, 0)):
        world = World(Site(SIZE))
        assert world.place("minecraft:oak_door", HOME, Side.FRONT)
        assert len(names(world)) == 2
        world.dig(cell)
        assert names(world) == {}


def test_a_block_placed_in_tall_grass_removes_its_upper_half():
    world = world_of({(0, 0, 0): "tall_grass[half=lower]", (0, 1, 0): "tall_grass[half=upper]"})
    assert world.place("minecraft:stone", HOME, Side.FRONT)
    assert names(world) == {(0, 0, 0): "stone"}


def test_a_column_of_sand_falls():
    world = world_of({(0, 1, 0): "stone", (0, 2, 0): "sand", (0, 3, 0): "gravel"})
    world.dig((0, 1, 0))
    assert names(world) == {(0, 0, 0): "sand", (0, 1, 0): "gravel"}


def test_a_carpet_on_the_turtle_pops_when_it_moves():
    world = World(Site(SIZE))
    assert world.place("minecraft:white_carpet", Pose(1, 1, 1, EAST), Side.UP)
    assert names(world) == {(1, 2, 1): "white_carpet"}
    world.turtle_moved((0, 1, 1))
    assert names(world) == {}


@pytest.mark.parametrize("name", ["dirt_path", "farmland"])
def test_a_turtle_or_a_solid_block_turns_the_path_beneath_it_to_dirt(name):
    world = world_of({(0, 0, z): name for z in range(3)})
    world.place(f"minecraft:{name}", Pose(2, 0, 0, WEST), Side.FRONT)
    world.turtle_moved((1, 1, 0))
    for z, item in enumerate(("stone", "oak_slab", "oak_fence_gate")):
        world.place(f"minecraft:{item}", Pose(0, 2, z, EAST), Side.DOWN)
    ground = [names(world)[cell] for cell in ((1, 0, 0), (0, 0, 0), (0, 0, 1), (0, 0, 2))]
    assert ground == ["dirt", "dirt", "dirt", name]


def test_changes_outside_the_box_are_strays_until_undone():
    world = World(Site(SIZE))
    world.place("minecraft:stone", HOME, Side.UP)
    assert (world.stray_cells(), names(world)) == ([(-1, 1, 0)], {})
    world.dig((-1, 1, 0))
    assert world.stray_cells() == []


def test_the_palette_tells_how_a_modded_block_turns():
    world = World(Site(SIZE), palette=[Block.parse("mod:shaft[axis=z]"), Block.parse("mod:shaft")])
    world.place("mod:shaft", HOME, Side.FRONT)
    assert world.block_at((0, 0, 0)) == Block.parse("mod:shaft[axis=y]")
