"""Which of a schematic's liquids can be poured without harm, and where they then run."""

import itertools
from collections.abc import Callable, Iterator

from turtlegp.game.caveat import CaveatKind, Note
from turtlegp.game.families import VANILLA, Names, remembered
from turtlegp.game.fluids import LAVA, WATER, Flow, fluid_in, holds_water, is_flowing, washes_away
from turtlegp.game.geometry import Cell, neighbour, neighbours
from turtlegp.game.placement import has_its_water
from turtlegp.game.sketch import Sketch
from turtlegp.game.states import same_state, without
from turtlegp.game.support import SEAWEED, BlockAt
from turtlegp.game.traits import DOWN, UP, can_waterlog, is_liquid, neighbour_class
from turtlegp.game.unplaceable import standing_in
from turtlegp.game.uses import FLOATS
from turtlegp.structures.block import AIR, Block

LIVE_CORAL = Names("tube_coral* brain_coral* bubble_coral* fire_coral* horn_coral*")
FIRES = Names("fire soul_fire")
LEAKS = "it would run out of the box"
WASHES = "it would wash away or harden other blocks"
_SPILLS = "it would run over much that is drawn dry"
_BURNS = "it would set fire to what is near"
_MOST_LIQUID = 100_000
_MOST_TRIED_SINGLY = 300
_HEARTHS = {
    f"{VANILLA}fire": Names("netherrack magma_block"),
    f"{VANILLA}soul_fire": Names("soul_sand soul_soil"),
}
_FLAMMABLE = Names(
    "*oak_* *spruce_* *birch_* *jungle_* *acacia_* *mangrove_* *cherry_* *bamboo* *_log *_wood "
    "*_planks *_leaves *_wool *_carpet *bookshelf hay_block tnt coal_block dried_kelp_block vine "
    "*grass *fern *bush lectern composter target scaffolding bee*"
)


class Harm(Exception):
    """Liquid gets where it must not. The message is the reason for leaving it out."""


def harm_of(before: Block, after: Block, is_in_box: bool) -> str | None:
    """What is wrong with a change that liquid makes to a cell."""
    if not is_in_box and not fluid_in(before):
        return LEAKS
    is_free = before.is_air or (is_liquid(before) and (after.is_air or is_liquid(after)))
    return None if is_free or before.name == after.name else WASHES


def is_flammable(name: str) -> bool:
    return VANILLA + name.partition(":")[2] in _FLAMMABLE


@remembered
def needs_water(block: Block) -> bool:
    """Whether it is placed only once the water in or next to it is there."""
    names = (SEAWEED, LIVE_CORAL, FLOATS, (f"{VANILLA}sugar_cane",))
    return any(block.name in each for each in names)


@remembered
def dried(block: Block) -> Block:
    """What its cell holds until the water comes."""
    if is_liquid(block) or needs_water(block):
        return AIR
    return block.with_properties(waterlogged="false") if fluid_in(block) else block


@remembered
def is_flooded_first(block: Block) -> bool:
    """Whether its cell is filled with a source, or waterlogged."""
    return block.name in LIVE_CORAL or bool(fluid_in(block) and not is_flowing(block))


def settle_liquids(draft: Sketch, is_nether: bool) -> bool:
    """Returns whether there was anything to settle."""
    if is_nether:
        _leave_out(draft, lambda b: b.name != LAVA.name, "water boils away in the Nether")
    if draft.count(fluid_in) > _MOST_LIQUID:
        _leave_out(draft, bool, f"a turtle pours at most {_MOST_LIQUID:,} blocks of liquid")
    for cell in draft.where(lambda block: block.name in LIVE_CORAL):
        if not _is_under_water(cell, draft):
            _put_dry(draft, cell, "")
    wet = draft.where(lambda block: fluid_in(block) or block.name in LIVE_CORAL)
    if wet:
        _Basin(draft, wet).fill()
    _mind_water_on_site(draft)
    others = draft.where(lambda b: needs_water(b) or b.name in FIRES or "_powder" in b.name)
    for cell in others:
        _check_surroundings(draft, cell)
    return bool(wet or others or is_nether)


class _Basin:
    """The build with no liquid in it, filled a pool at a time from the bottom up."""

    def __init__(self, draft: Sketch, wet: list[Cell]) -> None:
        self._draft, self._wet = draft, wet
        # What the site holds already does no new harm.
        self._blocks = {
            cell: _filled(draft[cell]) if _is_there(cell, draft) else dried(draft[cell])
            for cell in wet
        }
        self._log: list[tuple[Cell, Block]] = []

    def __getitem__(self, cell: Cell) -> Block:
        return self._blocks.get(cell) or self._draft[cell]

    def fill(self) -> None:
        draft = self._draft
        refused: dict[Cell, str] = {}
        sources = [c for c in self._wet if is_flooded_first(draft[c]) and not fluid_in(self[c])]
        for pool in _pools(sources):
            if not (reason := self._pour(pool)):
                continue
            # A waterlogged stair at its edge may be all that leaks.
            blocks = [cell for cell in pool if not dried(draft[cell]).is_air]
            if blocks and len(blocks) < len(pool):
                self._pour(sorted({*pool} - {*blocks}))
            for cell in blocks if len(pool) > 1 and len(blocks) <= _MOST_TRIED_SINGLY else ():
                self._pour([cell])
            refused |= dict.fromkeys(pool, reason)
        for cell, found in self._blocks.items():
            if not draft.original.covers(cell) or same_state(_filled(draft[cell]), found):
                continue
            if is_flooded_first(draft[cell]):
                _put_dry(draft, cell, refused.get(cell, WASHES))
            if found.is_air and is_flowing(draft[cell]):
                draft.put(cell, AIR, ("not_placed", "no source that is placed runs there"))
            elif fluid_in(found):
                is_same = found.name == draft[cell].name
                kind: CaveatKind = "other_state" if is_same else "other_block"
                draft.put(cell, found, (kind, "it runs in from the sources that are drawn"))

    def _pour(self, cells: list[Cell]) -> str | None:
        """If it does harm, take it back and say why."""
        self._log = []
        try:
            for cell in cells:
                self._put(cell, _filled(self._draft[cell]))
            Flow(self.__getitem__, self._put).run(cells)
            changed = {cell for cell, _ in self._log if fluid_in(self[cell])}
            spilt = sum(not fluid_in(self._draft[cell]) for cell in changed - {*cells})
            if 2 * spilt > len(changed):
                raise Harm(_SPILLS)
            if any(self[c].name == LAVA.name and _sets_fire(c, self.__getitem__) for c in changed):
                raise Harm(_BURNS)
        except Harm as harm:
            self._blocks.update(reversed(self._log))
            return str(harm)
        return None

    def _put(self, cell: Cell, block: Block) -> None:
        if reason := harm_of(self[cell], block, self._draft.original.covers(cell)):
            raise Harm(reason)
        self._log.append((cell, self[cell]))
        self._blocks[cell] = block


def _filled(block: Block) -> Block:
    """What its cell holds once the water has come."""
    return WATER if needs_water(block) and is_flooded_first(block) else block


def _is_there(cell: Cell, draft: Sketch) -> bool:
    there = fluid_in(draft.land(cell))
    return bool(there) and there == fluid_in(_filled(draft[cell]))


def _pools(cells: list[Cell]) -> Iterator[list[Cell]]:
    """Cells that touch within one layer, the lowest first."""
    left = set(cells)
    for first in sorted(cells, key=lambda cell: (cell[1], cell)):
        pool = [first] * (first in left)
        left.discard(first)
        for cell in pool:
            near = left.intersection(neighbour(cell, side) for side in range(UP))
            left -= near
            pool += sorted(near)
        if pool:
            yield pool


@remembered
def _dry_form(block: Block, reason: str) -> tuple[Block, tuple[Note, ...]]:
    if block.name in LIVE_CORAL:
        dead = Block(block.name.replace(VANILLA, VANILLA + "dead_"), block.properties)
        substitute = standing_in(dried(dead), "coral dies out of water")
        return substitute.block, (substitute.note,)
    if dried(block).is_air:
        why = f"its water is left out, as {reason}" if needs_water(block) else reason
        return AIR, (("not_placed", why),)
    return dried(block), (("other_state", f"it stays dry, as {reason}"),)


def _put_dry(draft: Sketch, cell: Cell, reason: str) -> None:
    block, (note,) = _dry_form(draft[cell], reason)
    draft.put(cell, block, note)


def _leave_out(draft: Sketch, test: Callable[[Block], object], reason: str) -> None:
    draft.replace_all(
        [_dry_form(b, reason) if fluid_in(b) and test(b) else (b, ()) for b in draft.palette]
    )


def _is_under_water(cell: Cell, draft: Sketch) -> bool:
    """A coral block is placed into the pool, so until then its cell must hold water too."""
    if not draft[cell].name.endswith("_block"):
        return holds_water(draft[cell])
    around = [draft[near] for near in neighbours(cell)]
    walls = (block for face, block in enumerate(around) if face != UP)
    return any(map(holds_water, around)) and all(
        holds_water(b) or not washes_away(b) for b in walls
    )


def _mind_water_on_site(draft: Sketch) -> None:
    """What is placed in a lake comes out waterlogged, unless its cell can be drained first."""
    for cell in draft.where(lambda b: b.get("waterlogged") == "false" and can_waterlog(b)):
        if holds_water(draft.land(cell)):
            draft.put(cell, without(draft[cell], "waterlogged"))


def _check_surroundings(draft: Sketch, cell: Cell) -> None:
    block, below = draft[cell], draft[neighbour(cell, DOWN)]
    reason = None
    if block.name in FIRES:
        if below.name not in _HEARTHS[block.name]:
            reason = "it would burn out on what is beneath it"
        elif _sets_fire(cell, draft.__getitem__):
            reason = _BURNS
    elif block.name in FLOATS:
        reason = None if below == WATER else "there is no still water beneath it"
    elif block.name.endswith("_concrete_powder"):
        fluids = (fluid_in(draft[neighbour(cell, face)]) for face in range(DOWN))
        if any(fluid and fluid.name == WATER.name for fluid in fluids):
            substitute = standing_in(Block(block.name.removesuffix("_powder")), "water sets it")
            draft.put(cell, substitute.block, substitute.note)
    elif block.name not in SEAWEED and not has_its_water(block, cell, draft.__getitem__):
        reason = "there is no water beside its soil"
    if reason:
        draft.put(cell, AIR, ("not_placed", reason))


def _sets_fire(cell: Cell, block_at: BlockAt) -> bool:
    """Sparks catch in air. Lava's rise two cells and stop at a block; fire's rise four."""
    x, y, z = cell
    if block_at(cell).name in FIRES:
        reach = itertools.product((x - 1, x, x + 1), range(y - 1, y + 5), (z - 1, z, z + 1))
        sparks = {cell, *(spark for spark in reach if block_at(spark).is_air)}
    else:
        sparks, front = set(), {cell}
        for _ in range(2):
            rise = itertools.product(front, (-1, 0, 1), (-1, 0, 1))
            higher = {(c[0] + dx, c[1] + 1, c[2] + dz) for c, dx, dz in rise}
            front = {spark for spark in higher if not neighbour_class(block_at(spark)).solid}
            sparks |= {spark for spark in front if block_at(spark).is_air}
    near = {block_at(cell).name for spark in sparks for cell in neighbours(spark)}
    return any(map(is_flammable, near))
