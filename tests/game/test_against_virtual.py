"""The planner's rules and the virtual turtle's were written apart. Here they must agree."""

import random

from bridge.virtual.world import kinds
from bridge.virtual.world.items import Catalogue, stack_limit
from bridge.virtual.world.level import Level
from bridge.virtual.world.placing import placement
from bridge.virtual.world.support import can_survive
from turtlegp.game.geometry import FACE_NAMES, HEADING_NAMES, OPPOSITE_FACE, Side, neighbour
from turtlegp.game.items import item_for, recipe_of, stack_size
from turtlegp.game.placement import place, stays
from turtlegp.game.states import same_state
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.catalogue import expand, vanilla_blocks

CELL = (5, 5, 5)
ITEMS = sorted(
    {
        item_for(Block(name))
        for name, known in vanilla_blocks().items()
        if known.since <= (1, 21, 0) and any(not s.gives for s in recipe_of(Block(name))[:1])
    }
    # The sign of 1.13 is older than the virtual game, and the rules allow a sea pickle fewer
    # floors than the game does. What floats is used, not placed.
    - {"minecraft:sign", "minecraft:sea_pickle", "minecraft:lily_pad", "minecraft:frogspawn"}
)
NEIGHBOURS = expand(
    "stone dirt sand farmland glass oak_{leaves,fence,slab,stairs,trapdoor,door,fence_gate,sign} "
    "jungle_log glass_pane stone_slab chest hopper cauldron chain torch ladder white_carpet poppy "
    "grass vine water end_rod cobblestone_wall anvil"
)
FIXED_PROPERTIES = {"shape": "straight", "open": "false", "waterlogged": "false", "level": "0"}


def random_block(chance, name):
    properties = vanilla_blocks()[f"minecraft:{name}"].properties
    state = {
        key: FIXED_PROPERTIES.get(key) or chance.choice(p.values) for key, p in properties.items()
    }
    return Block.of(name, **state)


def disagreement(chance, item):
    side, heading = chance.choice(list(Side)), chance.randrange(4)
    turtle = neighbour(CELL, OPPOSITE_FACE[side.face(heading)])
    crowding = chance.choice((0.2, 0.5, 0.9))
    blocks = {
        neighbour(CELL, face): random_block(chance, chance.choice(NEIGHBOURS))
        for face in range(6)
        if chance.random() < crowding and neighbour(CELL, face) != turtle
    }
    if chance.random() < 0.2:
        blocks[CELL] = random_block(chance, chance.choice(("fern", "water", "oak_slab", "poppy")))
    if item.endswith(("_concrete_powder", ":bamboo")):
        # Plans are made for a dry site, so the rules leave out what water does to these.
        blocks = {cell: block for cell, block in blocks.items() if not kinds.is_liquid(block)}
    level = Level()
    for cell, block in {**blocks, turtle: kinds.TURTLE}.items():
        level.put(cell, block)

    def block_at(cell):
        return blocks.get(cell, AIR)

    ours = place(item, side, heading, CELL, block_at) or {}
    held = Catalogue().block_of(item)
    theirs = placement(level, held, turtle, HEADING_NAMES[heading], FACE_NAMES[side.face(heading)])
    agree = ours.keys() == theirs.keys() and all(same_state(ours[c], theirs[c]) for c in ours)
    if agree and ours:
        level.put(turtle, AIR)
        for cell, block in theirs.items():
            level.put(cell, block)
        falls = kinds.kind_of(held).support == "gravity" and kinds.is_replaceable(
            level.spot(CELL)["down"]
        )
        agree = stays(ours[CELL], CELL, block_at) == (
            can_survive(theirs[CELL], level.spot(CELL)) and not falls
        )
    around = {FACE_NAMES[face]: str(block_at(neighbour(CELL, face))) for face in range(6)}
    return None if agree else (item, side, heading, block_at(CELL), around, ours, theirs)


def test_every_item_gives_the_same_blocks_and_stays_or_pops_alike():
    chance = random.Random(0)
    outcomes = [disagreement(chance, item) for item in ITEMS for _ in range(8)]
    assert len(outcomes) > 5000
    assert not any(outcomes), next(filter(None, outcomes))


def test_stack_sizes_agree():
    assert [item for item in ITEMS if stack_size(item) != stack_limit(item)] == []
