"""The nearest state to a drawn one that a turtle can make, whatever the neighbours."""

from turtlegp.game.caveat import Note
from turtlegp.game.families import VANILLA, Names, Rule, family_of, remembered
from turtlegp.game.fluids import fluid_in
from turtlegp.game.game import Game
from turtlegp.game.items import pile_of
from turtlegp.game.orientation import choices
from turtlegp.game.states import by_hand, is_derived, value_when_placed
from turtlegp.game.traits import can_waterlog, is_chest, is_liquid
from turtlegp.game.unplaceable import WITH_DATAPACK, substitute_for
from turtlegp.structures.block import Block
from turtlegp.structures.catalogue import vanilla_blocks

_EITHER = ("false", "true")
_BY_ITEM = {
    "lit": (Names("*candle *candle_cake *campfire"), _EITHER),
    "eye": (Names("end_portal_frame"), _EITHER),
}
_FILLED = Names("water_cauldron powder_snow_cauldron")


@remembered
def amended(block: Block, game: Game) -> tuple[Block, tuple[Note, ...]]:
    notes: list[Note] = []
    if substitute := substitute_for(block, game.datapack):
        block = substitute.block
        notes.append(substitute.note)
    if is_liquid(block) and (fluid := fluid_in(block)):
        return fluid.block, ()
    family = game.family_of(block)
    decided = choices(block.name, family.rule, family.on_wall)
    # The game fills in what a file leaves out. A mod's defaults are not known.
    state = {key: values[0] for key, values in decided.items() if block.name.startswith(VANILLA)}
    settable = decided | _set_afterwards(block, game)
    for key, value in block.properties:
        possible = _nearest_possible(block, key, settable)
        if possible is not None:
            state[key] = possible
        if possible != value:
            notes.append(("other_state", _reason(block, key)))
    if block.name in _FILLED:
        state["level"] = "3"
    return Block(block.name, tuple(sorted(state.items()))), tuple(notes)


def _set_afterwards(block: Block, game: Game) -> dict[str, tuple[str, ...]]:
    """What a second click or the order of placing decides, with the values that it can have."""
    settable: dict[str, tuple[str, ...]]
    settable = {key: values for key, (names, values) in _BY_ITEM.items() if block.name in names}
    if can_waterlog(block):
        settable["waterlogged"] = _EITHER
    if pile := pile_of(block):
        settable[pile.key] = tuple(str(size) for size in range(1, pile.most + 1))
    if game.datapack and (setting := by_hand(block)):
        settable[setting[0]] = setting[1]
    if is_chest(block):
        settable["type"] = ("single", "left", "right")
    if family_of(block).rule is Rule.DOOR:
        settable["hinge"] = ("left", "right")
    if family_of(block).rule is Rule.RAIL:
        known = vanilla_blocks().get(block.name) or vanilla_blocks()[f"{VANILLA}powered_rail"]
        settable["shape"] = known.properties["shape"].values
    if block.name in _FILLED:
        settable["level"] = ("3",)
    return settable


def _nearest_possible(block: Block, key: str, settable: dict[str, tuple[str, ...]]) -> str | None:
    value = block.get(key)
    if is_derived(block, key) or value in settable.get(key, ()):
        return value
    if key == "rotation" and key in settable and value.isdecimal() and len(value) <= 2:
        return str((int(value) + 2) // 4 % 4 * 4)
    return None if key in settable else value_when_placed(block, key)


def _reason(block: Block, key: str) -> str:
    is_by_hand = (setting := by_hand(block)) and setting[0] == key
    if key == "open":
        why = f"a turtle can open it {WITH_DATAPACK}" if is_by_hand else "only redstone opens it"
        return f"{why}, so it is placed shut"
    if is_by_hand:
        return f"a turtle can set its {key} property {WITH_DATAPACK}"
    if key == "rotation":
        return "a turtle places it only at right angles"
    if key == "level" and block.name in _FILLED:
        return "a bucket fills it to the brim"
    return f"a turtle cannot set its {key} property"
