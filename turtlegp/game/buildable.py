"""What is left of a schematic for a turtle to build, and an account of everything else."""

from collections import deque
from collections.abc import Iterable
from dataclasses import replace

from turtlegp.game.amending import amended
from turtlegp.game.caveat import Caveat, Note
from turtlegp.game.families import CUBE, VANILLA, Names, Need, Rule, family_of
from turtlegp.game.flooding import settle_liquids
from turtlegp.game.game import USUAL, Game
from turtlegp.game.geometry import FACE_NAMES, Cell, neighbour, neighbours
from turtlegp.game.ground import flat_ground
from turtlegp.game.joins import chest_partner
from turtlegp.game.sketch import Sketch
from turtlegp.game.states import same_state, without
from turtlegp.game.support import BlockAt, holding_faces, needs_support, stays
from turtlegp.game.traits import (
    UP,
    facing_of,
    is_chest,
    is_second_half,
    is_trampled,
    neighbour_class,
    other_half,
    second_half_of,
    smothers,
)
from turtlegp.game.unplaceable import (
    SMOTHERED_PATH,
    substitute_for_lone_half,
    substitute_in_mid_air,
)
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure

_MUSHROOM_BLOCKS = Names("*_mushroom_block mushroom_stem")
_JOINS: Note = "other_state", "a turtle cannot keep it from joining the chest beside it"
_SIGN_WIDTH = 15


def buildable(
    structure: Structure, land: BlockAt = flat_ground, game: Game = USUAL, is_nether: bool = False
) -> tuple[Structure, tuple[Caveat, ...]]:
    """Drop or amend what no turtle can make, from any pose. `land` is the site before the build."""
    draft = Sketch(structure, land)
    draft.replace_all([amended(block, game) for block in draft.palette])
    _match_halves(draft)
    _match_chests(draft)
    _smother_paths(draft)
    _trim_faces(draft)
    _drop_unsupported(draft)
    if settle_liquids(draft, is_nether):
        _drop_unsupported(draft)
    texts = _sign_texts(draft)
    for cell, what in structure.contents.items():
        if not draft[cell].is_air and cell not in texts:
            draft.note(cell, ("no_contents", f"placed without its {what}"))
    return replace(draft.structure(), texts=texts), draft.caveats()


def _sign_texts(draft: Sketch) -> dict[Cell, str]:
    """As a turtle can write them. Its strings are bytes, which the game reads as Latin-1."""
    texts = {}
    for cell, text in draft.original.texts.items():
        if draft[cell].is_sign:
            lines = [*text.split("\n"), "", "", ""][:4]
            written = "\n".join(line[:_SIGN_WIDTH] for line in lines)
            texts[cell] = written.encode("latin-1", "replace").decode("latin-1")
            if texts[cell].strip() != text.strip():
                reason = f"a turtle writes only {_SIGN_WIDTH} Latin letters to a line"
                draft.note(cell, ("no_contents", reason))
    return texts


def _match_chests(draft: Sketch) -> None:
    chests = draft.where(is_chest)

    def is_like(cell: Cell, other: Cell) -> bool:
        return draft[other].name == draft[cell].name and (
            facing_of(draft[other]) == facing_of(draft[cell])
        )

    for cell in chests:
        partner = chest_partner(draft[cell], cell)
        if partner and not (
            is_like(cell, partner) and chest_partner(draft[partner], partner) == cell
        ):
            single = draft[cell].with_properties(type="single")
            draft.put(cell, single, ("other_state", "its other half is missing"))
    # A turtle cannot crouch, so a chest joins any single one beside it that faces the same way.
    for cell in chests:
        row, along = [cell], (facing_of(draft[cell]) + 1) % 4
        if is_like(cell, neighbour(cell, (along + 2) % 4)):
            continue
        while is_like(cell, further := neighbour(row[-1], along)) and draft.original.covers(
            further
        ):
            row.append(further)
        if any(not chest_partner(draft[other], other) for other in row[1:]):
            for other in row:
                is_drawn = bool(draft[other].get("type"))
                draft.put(other, without(draft[other], "type"), _JOINS if is_drawn else None)


def _trim_faces(draft: Sketch) -> None:
    """A vine keeps the faces that something holds. A mushroom block has skin where it is bare."""
    vines = draft.where(lambda block: family_of(block).rule is Rule.VINE)
    for cell in sorted(vines, key=lambda cell: -cell[1]):
        vine = draft[cell]
        bare = vine.with_properties(**{FACE_NAMES[face]: "false" for face in holding_faces(vine)})
        held = {
            FACE_NAMES[face]: "true"
            for face in holding_faces(vine)
            if stays(bare.with_properties(**{FACE_NAMES[face]: "true"}), cell, draft.__getitem__)
        }
        if len(held) < len(holding_faces(vine)):
            draft.put(cell, bare.with_properties(**held), ("other_state", "nothing holds one face"))
    for cell in draft.where(lambda block: block.name in _MUSHROOM_BLOCKS):
        block = draft[cell]
        pores = (
            neighbour(cell, f) for f, name in enumerate(FACE_NAMES) if block.get(name) == "false"
        )
        if any(not neighbour_class(draft[near]).sturdy for near in pores):
            draft.note(
                cell, ("other_state", "it is placed with skin where the schematic has pores")
            )


def _match_halves(draft: Sketch) -> None:
    halves = draft.where(lambda block: other_half(block) is not None)
    paired: set[Cell] = set()
    for cell in halves:
        first = draft[cell]
        face = other_half(first)
        if face is None or is_second_half(first):
            continue
        partner = neighbour(cell, face)
        second = draft[partner]
        if second.name == first.name and is_second_half(second) and partner not in paired:
            paired |= {cell, partner}
            if not same_state(second, second_half_of(first)):
                reason = "it turns the way that its other half does"
                draft.put(partner, second_half_of(first), ("other_state", reason))
    for cell in halves:
        if cell not in paired:
            substitute = substitute_for_lone_half(draft[cell], draft.original.data_version)
            draft.put(cell, substitute.block, substitute.note)


def _smother_paths(draft: Sketch) -> None:
    for cell in draft.where(is_trampled):
        top = draft[above := neighbour(cell, UP)]
        is_mods_cube = family_of(top) == CUBE and not top.name.startswith(VANILLA)
        if is_mods_cube and draft[cell].name.endswith("farmland") and draft.original.covers(above):
            # It is a crop, or the farmland would not have lasted under it.
            reason = "its seed is not known; sow it before the farmland dries"
            draft.put(above, AIR, ("not_placed", reason))
        elif smothers(neighbour_class(top)):
            draft.put(cell, SMOTHERED_PATH.block, SMOTHERED_PATH.note)


def _drop_unsupported(draft: Sketch) -> None:
    """Grow from what needs no support, so that blocks that hold only each other go too."""
    waiting = set(draft.where(needs_support))
    for cell in list(waiting):
        waiting.update(_second_half_cell(draft, cell))

    def standing(cell: Cell) -> Block:
        return AIR if cell in waiting else draft[cell]

    def admit(cells: Iterable[Cell]) -> None:
        queue = deque(cells)
        while queue:
            cell = queue.popleft()
            if cell not in waiting or is_second_half(draft[cell]):
                continue
            if not stays(draft[cell], cell, standing):
                continue
            for admitted in (cell, *_second_half_cell(draft, cell)):
                waiting.discard(admitted)
                queue.extend(neighbours(admitted))

    lowest_first = sorted(waiting, key=lambda cell: (cell[1], cell))
    admit(lowest_first)
    for cell in lowest_first:
        if cell in waiting and (substitute := substitute_in_mid_air(draft[cell])):
            draft.put(cell, substitute.block, substitute.note)
            admit([cell])
    for cell in waiting:
        draft.put(cell, AIR, ("not_placed", _why_unsupported(draft[cell])))


def _second_half_cell(draft: Sketch, cell: Cell) -> list[Cell]:
    face = other_half(draft[cell])
    return [] if face is None else [neighbour(cell, face)]


def _why_unsupported(block: Block) -> str:
    match family_of(block).need:
        case Need.SOIL:
            return "it cannot be planted on what is there"
        case Need.FALLS:
            return "it would fall"
    return "nothing in the build holds it"
