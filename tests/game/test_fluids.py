"""The simulator's liquids against the virtual world's, which were written apart; the datapack."""

import json
import random

from bridge.virtual.world.level import Level
from turtlegp.game.datapack import datapack_files
from turtlegp.game.fluids import WATER, Flow
from turtlegp.game.ground import flat_ground
from turtlegp.game.states import same_state
from turtlegp.structures.block import Block

LAND = ["stone"] * 6 + ["oak_slab[type=bottom]", "oak_fence", "oak_trapdoor[half=top]"]


def test_water_comes_to_rest_in_the_same_cells():
    for seed in range(20):
        chance = random.Random(seed)
        cells = [(x, y, z) for x in range(5) for y in range(3) for z in range(5)]
        blocks = {cell: Block.parse(chance.choice(LAND)) for cell in chance.sample(cells, 30)}
        walls = [(x, y, z) for x in range(-1, 6) for y in range(3) for z in range(-1, 6)]
        blocks |= dict.fromkeys(set(walls) - set(cells), Block.of("stone"))
        level = Level()
        for cell, block in blocks.items():
            level.put(cell, block)

        def block_at(cell, blocks=blocks):
            return blocks.get(cell) or flat_ground(cell)

        for cell in chance.sample([cell for cell in cells if cell not in blocks], 3):
            blocks[cell] = WATER
            Flow(block_at, blocks.__setitem__).run([cell])
            level.set({cell: WATER})
            level.let_flow()
        assert [c for c in cells if not same_state(block_at(c), level.block_at(c))] == [], seed


def test_the_datapack_has_its_tag_under_the_folder_of_each_version():
    files = {path: json.loads(text) for path, text in datapack_files().items()}
    old, new = (
        files[f"data/computercraft/tags/{f}/turtle_can_use.json"] for f in ("blocks", "block")
    )
    assert old == new and "#minecraft:trapdoors" in new["values"] and not new["replace"]
    assert files["pack.mcmeta"]["pack"]["pack_format"] == 15
