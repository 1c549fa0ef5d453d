"""What is left of a schematic for a turtle to build, and an account of everything else."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from turtlegp.game.caveat import Caveat, CaveatKind
from turtlegp.game.families import VANILLA, Need, Rule, family_of
from turtlegp.game.game import USUAL, Game
from turtlegp.game.geometry import FACE_NAMES, Cell, neighbour
from turtlegp.game.ground import flat_ground
from turtlegp.game.orientation import choices
from turtlegp.game.states import is_derived, same_state, value_when_placed
from turtlegp.game.support import BlockAt, holding_faces, needs_support, stays
from turtlegp.game.traits import (
    UP,
    is_second_half,
    is_trampled,
    neighbour_class,
    other_half,
    second_half_of,
    smothers,
)
from turtlegp.game.unplaceable import (
    SMOTHERED_PATH,
    substitute_for,
    substitute_for_lone_half,
    substitute_in_mid_air,
)
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure

_Note = tuple[CaveatKind, str]
_KINDS: tuple[CaveatKind, ...] = ("not_placed", "other_block", "other_state", "no_contents")
_REASONS = {
    "open": "a turtle cannot open it, so it is placed shut",
    "rotation": "a turtle places it only at right angles",
    **dict.fromkeys(
        ("layers", "candles", "eggs", "pickles", "flower_amount", "segment_amount"),
        "one is placed where the schematic has several",
    ),
}


def buildable(
    structure: Structure, land: BlockAt = flat_ground, game: Game = USUAL
) -> tuple[Structure, tuple[Caveat, ...]]:
    """Drop or amend what no turtle can make, from any pose. `land` is what lies round the box."""
    draft = _Draft(structure, land)
    _amend_states(draft, game)
    _match_halves(draft)
    _smother_paths(draft)
    _drop_unsupported(draft)
    for cell, what in structure.contents.items():
        if not draft[cell].is_air:
            draft.note(cell, ("no_contents", f"placed without its {what}"))
    return draft.structure(), draft.caveats()


class _Draft:
    """A structure under amendment, with notes on what has changed."""

    def __init__(self, original: Structure, land: BlockAt) -> None:
        self._land = land
        self.original = original
        self.cells = original.cells.astype(np.uint32)
        self.palette = list(original.palette)
        self._numbers: dict[Block, int] = {AIR: 0}
        # By kind, block and reason, the cells as indices into the flattened box.
        self.notes: defaultdict[tuple[CaveatKind, str, str], list[int]] = defaultdict(list)

    def __getitem__(self, cell: Cell) -> Block:
        return self.palette[self.cells[cell]] if self.original.covers(cell) else self._land(cell)

    def put(self, cell: Cell, block: Block, note: _Note | None = None) -> None:
        if block not in self._numbers:
            self._numbers[block] = len(self.palette)
            self.palette.append(block)
        self.cells[cell] = self._numbers[block]
        if note:
            self.note(cell, note)

    def where(self, test: Callable[[Block], object]) -> list[Cell]:
        chosen = np.array([bool(test(block)) for block in self.palette])
        return [(x, y, z) for x, y, z in np.argwhere(chosen[self.cells]).tolist()]

    def note(self, cell: Cell, note: _Note) -> None:
        index = int(np.ravel_multi_index(cell, self.cells.shape))
        self.notes[note[0], self.original[cell].name, note[1]].append(index)

    def structure(self) -> Structure:
        return replace(self.original.with_cells(self.cells, self.palette), contents={})

    def caveats(self) -> tuple[Caveat, ...]:
        caveats = []
        for (kind, block, reason), indices in self.notes.items():
            ordered = np.sort(np.array(indices, np.int64))
            is_kept = np.diff(ordered, prepend=-1) > 0
            if kind != "not_placed":
                # A block that was amended and then dropped is listed as dropped only.
                is_kept &= self.cells.flat[ordered] != 0
            axes = np.unravel_index(ordered[is_kept], self.cells.shape)
            if cells := tuple(zip(*(axis.tolist() for axis in axes), strict=True)):
                caveats.append(Caveat(kind, block, reason, cells))
        return tuple(sorted(caveats, key=lambda c: (_KINDS.index(c.kind), -len(c.cells), c.block)))


def _amend_states(draft: _Draft, game: Game) -> None:
    amended = [_amended(block, game) for block in draft.palette]
    # A state at a time, as a sea has millions of cells.
    indices = np.flatnonzero(np.array([bool(notes) for _, notes in amended])[draft.cells])
    indices = indices[np.argsort(draft.cells.flat[indices], kind="stable")]
    starts = np.searchsorted(draft.cells.flat[indices], range(len(amended) + 1))
    for state, (_, notes) in enumerate(amended):
        for kind, reason in notes:
            holding = indices[starts[state] : starts[state + 1]].tolist()
            draft.notes[kind, draft.palette[state].name, reason] += holding
    draft.palette = [block for block, _ in amended]
    # Index 0 alone stands for air.
    draft.cells[np.array([block.is_air for block in draft.palette])[draft.cells]] = 0


def _amended(block: Block, game: Game) -> tuple[Block, list[_Note]]:
    notes: list[_Note] = []
    if substitute := substitute_for(block):
        block = substitute.block
        notes.append(substitute.note)
    family = game.family_of(block)
    decided = choices(block.name, family.rule, family.on_wall)
    # The game fills in what a file leaves out. A mod's defaults are not known.
    state = {key: values[0] for key, values in decided.items() if block.name.startswith(VANILLA)}
    for key, value in block.properties:
        possible = _nearest_possible(block, key, decided)
        if possible is not None:
            state[key] = possible
        if possible != value:
            notes.append(("other_state", _reason(key)))
    return Block(block.name, tuple(sorted(state.items()))), notes


def _nearest_possible(block: Block, key: str, decided: dict[str, tuple[str, ...]]) -> str | None:
    value = block.get(key)
    if key == "waterlogged":
        return "false"
    if is_derived(block, key) or value in decided.get(key, ()):
        return value
    if key == "rotation" and key in decided and value.isdecimal() and len(value) <= 2:
        return str((int(value) + 2) // 4 % 4 * 4)
    return None if key in decided else value_when_placed(block, key)


def _reason(key: str) -> str:
    if key == "waterlogged":
        return "liquids are not placed, so it stays dry"
    return _REASONS.get(key, f"a turtle cannot set its {key} property")


def _match_halves(draft: _Draft) -> None:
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


def _smother_paths(draft: _Draft) -> None:
    for cell in draft.where(is_trampled):
        if smothers(neighbour_class(draft[neighbour(cell, UP)])):
            draft.put(cell, SMOTHERED_PATH.block, SMOTHERED_PATH.note)


def _drop_unsupported(draft: _Draft) -> None:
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
            held = next((b for b in _single_faces(draft[cell]) if stays(b, cell, standing)), None)
            if held is None:
                continue
            if held != draft[cell]:
                draft.put(cell, held, ("other_state", "it is placed on one face only"))
            for admitted in (cell, *_second_half_cell(draft, cell)):
                waiting.discard(admitted)
                queue.extend(neighbour(admitted, face) for face in range(6))

    lowest_first = sorted(waiting, key=lambda cell: (cell[1], cell))
    admit(lowest_first)
    for cell in lowest_first:
        if cell in waiting and (substitute := substitute_in_mid_air(draft[cell])):
            draft.put(cell, substitute.block, substitute.note)
            admit([cell])
    for cell in waiting:
        draft.put(cell, AIR, ("not_placed", _why_unsupported(draft[cell])))


def _second_half_cell(draft: _Draft, cell: Cell) -> list[Cell]:
    face = other_half(draft[cell])
    return [] if face is None else [neighbour(cell, face)]


def _single_faces(block: Block) -> Iterator[Block]:
    """The block itself; for a vine on several faces, the vine on each one of them."""
    if family_of(block).rule is not Rule.VINE:
        yield block
        return
    faces = [FACE_NAMES[face] for face in holding_faces(block)]
    for kept in faces:
        yield block.with_properties(**{face: str(face == kept).lower() for face in faces})


def _why_unsupported(block: Block) -> str:
    match family_of(block).need:
        case Need.SOIL:
            return "it cannot be planted on what is there"
        case Need.FALLS:
            return "it would fall"
    return "nothing in the build holds it"
