import pytest

from turtlegp.structures.block import block_id
from turtlegp.targets.materials import material_list, raw_materials, why_hard


def named(counts):
    return {block_id(name): count for name, count in counts.items()}


@pytest.mark.parametrize(
    ("items", "raw"),
    [
        ({"spruce_stairs": 8}, {"spruce_log": 3}),  # two batches of six planks
        ({"oak_planks": 2, "oak_pressure_plate": 1}, {"oak_log": 1}),
        ({"stone_brick_stairs": 16}, {"cobblestone": 16, "coal": 2}),
        ({"glass_pane": 17}, {"sand": 12, "coal": 2}),
        ({"torch": 4}, {"coal": 1, "oak_log": 1}),
        ({"stripped_birch_log": 5}, {"birch_log": 5}),
        ({"red_concrete": 8}, {"sand": 4, "gravel": 4, "poppy": 1}),
        ({"chain": 1}, {"raw_iron": 2, "coal": 1}),
        ({"dirt": 3, "mod:marble": 2}, {"dirt": 3, "mod:marble": 2}),
    ],
)
def test_raw_materials(items, raw):
    assert raw_materials(named(items)) == named(raw)


def test_what_is_hard_to_get():
    reasons = {
        "smooth_quartz_stairs": "from the Nether",
        "sea_lantern": "from an ocean monument",
        "purpur_slab": "from the End",
        "packed_ice": "needs Silk Touch",
        "bedrock": "not to be had in survival",
        "oxidized_cut_copper": "takes hours to weather",
        "oak_door": None,
    }
    assert {name: why_hard(block_id(name)) for name in reasons} == reasons


def test_the_list_counts_chests_with_room_for_fuel_and_sorting():
    assert material_list(named({"dirt": 25 * 64})).chests == 1
    listed = material_list(named({"white_bed": 1, "oak_planks": 24 * 64 + 1}))
    assert (listed.slots, listed.chests) == (26, 2)
    assert listed.to_json()["items"][0]["stacks"] == "24 x 64 + 1"
    assert listed.to_csv(raw=True).splitlines()[1] == "minecraft:oak_log,385,64,7"
