"""Rules that the virtual world can be made to get wrong, as a game with other mods might."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

from bridge.virtual.world.directions import OPPOSITE, RIGHT
from bridge.virtual.world.kinds import kind_of
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Cell

_HALVES = {"top": "bottom", "bottom": "top"}


@dataclass(frozen=True)
class WrongRule:
    description: str
    concerns: Callable[[Block], bool] = lambda block: False
    key: str = ""  # the property that it spoils. Without one, such a block is refused
    changes: Mapping[str, str] = field(default_factory=dict)  # what becomes of its values

    def allows(self, block: Block) -> bool:
        """Whether some click still gives this state, if one does in the true game."""
        value = block.get(self.key)
        is_reached = value not in self.changes or value in self.changes.values()
        return not self.concerns(block) or (bool(self.key) and is_reached)

    def spoiled(self, block: Block) -> Block:
        value = self.changes.get(block.get(self.key)) if self.concerns(block) else None
        return block.with_properties(**{self.key: value}) if value else block


def _placed_as(rule: str) -> Callable[[Block], bool]:
    return lambda block: kind_of(block).placing == rule


def _is_modded_machine(block: Block) -> bool:
    return not block.name.startswith("minecraft:") and kind_of(block).placing == "toward"


WRONG_RULES = {
    "stairs_facing": WrongRule(
        "Stairs face the other way", _placed_as("stairs"), "facing", OPPOSITE
    ),
    "stairs_half": WrongRule("Stairs take the other half", _placed_as("stairs"), "half", _HALVES),
    "furnace_facing": WrongRule(
        "Furnaces and the like face the other way", _placed_as("toward"), "facing", OPPOSITE
    ),
    "slab_half": WrongRule("Slabs take the other half", _placed_as("slab"), "type", _HALVES),
    "log_axis": WrongRule(
        "Logs always stand up", _placed_as("pillar"), "axis", {"x": "y", "z": "y"}
    ),
    "log_across": WrongRule(
        "Logs lie across the click", _placed_as("pillar"), "axis", {"x": "z", "z": "x"}
    ),
    "trapdoor_facing": WrongRule(
        "Trapdoors are turned to the right", _placed_as("trapdoor"), "facing", RIGHT
    ),
    "door_hinge": WrongRule(
        "Doors hinge on the other side",
        _placed_as("door"),
        "hinge",
        {"left": "right", "right": "left"},
    ),
    "mod_facing": WrongRule(
        "A mod's machines face away from the player", _is_modded_machine, "facing", OPPOSITE
    ),
    "no_wall_torch": WrongRule(
        "A torch is refused on a wall", lambda block: block.name.endswith("wall_torch")
    ),
    "no_mid_air": WrongRule("A block is refused if only the turtle touches it"),
    "move_fuel": WrongRule("A move takes two fuel"),
    "turn_ticks": WrongRule("A turn takes twice as long"),
}


def misplaced(
    blocks: dict[Cell, Block], names: Collection[str], is_in_mid_air: bool
) -> dict[Cell, Block]:
    """What becomes of a placement. Empty if it is refused."""
    if is_in_mid_air and "no_mid_air" in names:
        return {}
    for rule in (rule for name, rule in WRONG_RULES.items() if name in names):
        if not rule.key and any(map(rule.concerns, blocks.values())):
            return {}
        blocks = {cell: rule.spoiled(block) for cell, block in blocks.items()}
    return blocks
