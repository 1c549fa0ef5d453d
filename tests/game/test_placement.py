import itertools
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.game.scenes import CELL, scene
from turtlegp.game.buildable import buildable
from turtlegp.game.flooding import needs_water
from turtlegp.game.fluids import is_flowing
from turtlegp.game.game import Game
from turtlegp.game.geometry import EAST, FACE_NAMES, OPPOSITE_FACE, Side, neighbour
from turtlegp.game.items import recipe_of
from turtlegp.game.placement import depends_on_click, is_certain, place, stays
from turtlegp.game.states import same_state, without
from turtlegp.game.support import holding_faces
from turtlegp.game.traits import is_chest, is_plain, is_second_half, other_half, second_half_of
from turtlegp.game.uses import use
from turtlegp.structures.block import Block
from turtlegp.structures.catalogue import vanilla_blocks
from turtlegp.structures.formats import read_structure
from turtlegp.structures.structure import Structure
from turtlegp.structures.turning import turned_block

FRONT, UP, DOWN = Side


def placed(name, side, **neighbours):
    result = place(f"minecraft:{name}", side, EAST, CELL, scene(**neighbours))
    return result and result[CELL]


@pytest.mark.parametrize(
    ("side", "neighbours", "stairs", "half", "axis", "furnace"),
    [
        (FRONT, {"inside": "fern"}, "east", "bottom", "x", "west"),
        (FRONT, {"east": "stone", "down": "stone"}, "east", "bottom", "x", "west"),
        (FRONT, {"down": "stone"}, "east", "bottom", "y", "west"),
        (FRONT, {"east": "torch"}, "east", "bottom", "x", "west"),
        (FRONT, {}, "west", "bottom", "x", "east"),
        (FRONT, {"east": "water", "down": "vine", "up": "stone"}, "west", "bottom", "x", "east"),
        (DOWN, {"down": "stone"}, "east", "bottom", "y", "west"),
        (DOWN, {"east": "stone"}, "east", "top", "y", "west"),
        (UP, {"up": "stone"}, "east", "top", "y", "west"),
        (UP, {}, "east", "bottom", "y", "west"),
    ],
)
def test_each_click_turns_blocks_as_the_game_does(side, neighbours, stairs, half, axis, furnace):
    assert placed("oak_stairs", side, **neighbours).get("facing") == stairs
    assert placed("oak_stairs", side, **neighbours).get("half") == half
    assert placed("oak_slab", side, **neighbours).get("type") == half
    assert placed("oak_log", side, **neighbours).get("axis") == axis
    assert placed("furnace", side, **neighbours).get("facing") == furnace
    assert placed("oak_trapdoor", side, **neighbours).get("facing") == furnace


@pytest.mark.parametrize(
    ("item", "side", "neighbours", "wanted"),
    [
        ("oak_trapdoor", FRONT, {"inside": "fern"}, "oak_trapdoor[half=top]"),
        ("oak_slab", UP, {"inside": "oak_slab[type=top]"}, "oak_slab[type=double]"),
        ("oak_slab", UP, {"inside": "stone_slab[type=top]"}, None),
        ("oak_slab", DOWN, {"down": "oak_slab[type=top]"}, "oak_slab[type=top]"),
        ("oak_slab", DOWN, {"down": "oak_slab[type=double]"}, "oak_slab[type=bottom]"),
        ("stone", FRONT, {"inside": "poppy"}, None),
        ("stone", FRONT, {"inside": "water"}, "stone"),
        ("oak_door", FRONT, {"down": "stone"}, "oak_door[facing=east,half=lower]"),
        ("oak_door", FRONT, {"down": "oak_slab[type=bottom]"}, None),
        ("oak_door", FRONT, {"down": "stone", "up": "stone"}, None),
        ("oak_door", DOWN, {"down": "stone"}, None),
        ("oak_door", UP, {}, None),
        ("red_bed", FRONT, {"down": "stone"}, "red_bed[facing=east,part=foot]"),
        ("red_bed", FRONT, {}, None),
        ("red_bed", UP, {}, "red_bed[facing=east,part=foot]"),
        ("red_bed", DOWN, {"east": "stone"}, None),
        ("torch", FRONT, {"east": "stone", "down": "stone"}, "wall_torch[facing=west]"),
        ("torch", FRONT, {"north": "stone", "down": "oak_fence"}, "torch"),
        ("torch", FRONT, {"north": "stone"}, "wall_torch[facing=south]"),
        ("torch", DOWN, {"east": "stone", "south": "stone"}, "wall_torch[facing=west]"),
        ("torch", UP, {"west": "stone"}, "wall_torch[facing=east]"),
        ("torch", UP, {}, None),
        ("torch", DOWN, {"down": "oak_leaves"}, None),
        ("ladder", DOWN, {"down": "stone", "south": "stone"}, "ladder[facing=north]"),
        ("ladder", FRONT, {"down": "stone"}, None),
        ("lever", FRONT, {"down": "stone"}, "lever[face=floor,facing=east]"),
        ("stone_button", UP, {"up": "stone"}, "stone_button[face=ceiling,facing=east]"),
        ("stone_button", FRONT, {"east": "stone"}, "stone_button[face=wall,facing=west]"),
        ("lantern", FRONT, {"up": "stone", "down": "stone"}, "lantern[hanging=false]"),
        ("lantern", FRONT, {"up": "chain[axis=y]"}, "lantern[hanging=true]"),
        ("lantern", UP, {"up": "chain[axis=x]"}, None),
        ("oak_sign", DOWN, {"down": "stone"}, "oak_sign[rotation=4]"),
        ("oak_sign", FRONT, {}, "oak_wall_sign[facing=east]"),
        ("poppy", DOWN, {"down": "stone"}, None),
        ("wheat_seeds", DOWN, {"down": "farmland"}, "wheat"),
        ("dirt_path", DOWN, {}, "dirt"),
        ("dirt_path", FRONT, {}, "dirt_path"),
    ],
)
def test_blocks_with_rules_of_their_own(item, side, neighbours, wanted):
    block = placed(item, side, **neighbours)
    assert same_state(Block.parse(wanted), block) if wanted else block is None


def test_second_halves_appear_too():
    door = place("minecraft:oak_door", FRONT, EAST, CELL, scene(down="stone"))
    bed = place("minecraft:red_bed", DOWN, EAST, CELL, scene())
    assert door[1, 2, 1].get("half") == "upper"
    assert bed[2, 1, 1] == Block.parse("red_bed[facing=east,part=head]")


@pytest.mark.parametrize("name", ["white_carpet", "oak_sign", "sand"])
def test_what_rests_on_the_turtle_does_not_stay(name):
    assert not stays(placed(name, UP), CELL, scene())
    assert stays(placed(name, DOWN, down="stone"), CELL, scene(down="stone"))


@pytest.mark.parametrize(
    ("like", "side", "wanted"),
    [
        ("mod:shaft[axis=z]", FRONT, "mod:shaft[axis=x]"),
        ("mod:oven[facing=north]", DOWN, "mod:oven[facing=west]"),
        ("mod:step[facing=north,half=top,shape=straight]", UP, "mod:step[facing=east,half=bottom]"),
        ("mod:tile[type=bottom]", DOWN, "mod:tile[type=top]"),
        ("mod:marble_stairs", DOWN, "mod:marble_stairs[facing=east,half=top]"),
        ("mod:drill_head", UP, "mod:drill_head"),
    ],
)
def test_unknown_blocks_go_by_name_or_properties(like, side, wanted):
    like = Block.parse(like)
    assert same_state(Block.parse(wanted), place(like.name, side, EAST, CELL, scene(), like)[CELL])


@pytest.mark.parametrize(
    ("item", "side", "neighbours", "certain"),
    [
        ("oak_stairs", FRONT, {"east": "oak_fence"}, True),
        ("oak_stairs", FRONT, {"east": "torch"}, False),
        ("oak_stairs", FRONT, {"east": "torch", "down": "stone"}, True),
        ("oak_stairs", FRONT, {"east": "vine"}, False),
        ("oak_slab", DOWN, {"down": "oak_slab[type=top]"}, False),
        ("oak_slab", FRONT, {"east": "oak_slab[type=top]"}, True),
        ("torch", DOWN, {"north": "stone"}, True),
        ("torch", DOWN, {"north": "stone", "south": "stone"}, False),
        ("torch", FRONT, {"east": "oak_fence", "down": "stone"}, False),
        ("oak_sign", FRONT, {"east": "stone"}, True),
        ("oak_sign", DOWN, {"east": "stone"}, False),
        ("stone", FRONT, {"east": "torch"}, True),
    ],
)
def test_doubtful_placements_are_told_apart(item, side, neighbours, certain):
    assert is_certain(f"minecraft:{item}", side, EAST, CELL, scene(**neighbours)) is certain


def test_a_modded_block_that_might_also_face_up_is_certain_only_from_a_level_look():
    like = Block.parse("mod:press[facing=west]")
    spots = [(FRONT, {}), (FRONT, {"east": "stone"}), (FRONT, {"down": "stone"}), (DOWN, {})]
    certain = [is_certain(like.name, side, EAST, CELL, scene(**near), like) for side, near in spots]
    assert certain == [True, True, False, False]


@given(
    st.sampled_from(["torch", "ladder", "lever", "oak_sign", "vine", "lantern", "oak_stairs"]),
    st.lists(st.sampled_from(["air", "stone", "oak_fence", "torch"]), min_size=6, max_size=6),
)
def test_a_certain_result_is_the_same_whichever_way_the_turtle_really_faces(name, around):
    for side, turns in itertools.product(Side, range(1, 4)):
        unturned = scene(**dict(zip(FACE_NAMES, around, strict=True)))
        order = [*(FACE_NAMES[(face + turns) % 4] for face in range(4)), "up", "down"]
        turned = scene(**dict(zip(order, around, strict=True)))
        result = place(f"minecraft:{name}", side, EAST, CELL, unturned)
        if result and is_certain(f"minecraft:{name}", side, EAST, CELL, unturned):
            really = place(f"minecraft:{name}", side, turns, CELL, turned)
            assert same_state(turned_block(result[CELL], turns), really[CELL])


def test_grass_matters_only_to_blocks_that_turn():
    assert depends_on_click("minecraft:oak_log")
    assert not depends_on_click("minecraft:stone")
    assert not depends_on_click("minecraft:white_carpet")


HOLDERS = ("stone", "dirt", "farmland", "clay", "soul_sand", "mycelium", "jungle_log[axis=y]")


WITH_DATAPACK = Game(datapack=True)


def kept_by_buildable(block):
    """The block as amended, with the neighbours that hold it; None if it is left out."""
    for holder in HOLDERS:
        around = dict.fromkeys(holding_faces(block), holder)
        blocks = {neighbour(CELL, face): Block.parse(text) for face, text in around.items()}
        if (face := other_half(block)) is not None:
            blocks[neighbour(CELL, face)] = second_half_of(block)
        target, caveats = buildable(
            Structure.from_blocks((3, 3, 3), {**blocks, CELL: block}), game=WITH_DATAPACK
        )
        assert same_state(block, target[CELL]) or any(CELL in caveat.cells for caveat in caveats)
        if not target[CELL].is_air:
            return target[CELL], {FACE_NAMES[face]: holder for face in holding_faces(target[CELL])}
    return None


def made(block, side, heading, around):
    blocks = {}

    def block_at(cell):
        return blocks.get(cell) or around(cell)

    for item, gives in recipe_of(block):
        call = item, side, heading, CELL, block_at
        if not (changes := use(*call, WITH_DATAPACK) if gives else place(*call, block)):
            return None
        blocks |= changes
    return blocks.get(CELL)


def some_pose_gives(block, holders):
    """But for what water and the order of placing decide, which the planner's tests cover."""
    if needs_water(block) or is_flowing(block):
        return True
    block = without(block, "waterlogged", "hinge", "shape", *["type"] * is_chest(block))
    for side, heading, anchor in itertools.product(Side, range(4), (None, *FACE_NAMES)):
        turtle = FACE_NAMES[OPPOSITE_FACE[side.face(heading)]]
        for lasting in ({}, {face: text for face, text in holders.items() if face != turtle}):
            result = made(
                block, side, heading, scene(**{**({anchor: "stone"} if anchor else {}), **lasting})
            )
            if result and same_state(block, result) and stays(block, CELL, scene(**lasting)):
                return True
    return False


def check_blocks(blocks):
    kept = [kept_by_buildable(block) for block in blocks if not is_second_half(block)]
    assert [
        str(block) for block, holders in filter(None, kept) if not some_pose_gives(block, holders)
    ] == []
    assert sum(map(bool, kept)) > 0.9 * len(kept)


def test_every_vanilla_block_is_either_listed_or_can_be_placed():
    chance = random.Random(0)
    check_blocks(
        Block.of(name, **{key: chance.choice(p.values) for key, p in known.properties.items()})
        for name, known in vanilla_blocks().items()
        if not Block(name).is_air
    )


def test_a_sample_of_every_state_of_a_real_file_likewise(shared):
    every = read_structure(shared / "schematics/formats/sponge3-all-blocks-1.20.schem").palette
    check_blocks(random.Random(0).sample([block for block in every if not is_plain(block)], 300))
