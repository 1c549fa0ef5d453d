"""From what placements gave in a player's game to corrections of the rules.

The corrections are few and simple: each is the one that explains the most surprises and
contradicts nothing that was seen. Rows that went as predicted count too, as they limit a guess.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple, get_args

from turtlegp.game.families import VANILLA, Need, Rule, family_of, remembered
from turtlegp.game.game import (
    EVERY_BLOCK,
    NOTHING_ALONE,
    USUAL,
    Anchor,
    Correction,
    Effect,
    Game,
    kinds,
)
from turtlegp.game.geometry import FACE_STEPS, HEADING_NAMES, Cell, Side
from turtlegp.game.items import block_of
from turtlegp.game.placement import is_certain, place
from turtlegp.game.states import is_derived, same_block, same_state, without
from turtlegp.game.support import BlockAt
from turtlegp.game.traits import neighbour_class
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.turning import turned_block

LEARNABLE_RULES = (
    *(Rule.FACES_AWAY, Rule.FACES_PLAYER, Rule.FACES_RIGHT),
    *(Rule.POINTS_AT_PLAYER, Rule.POINTS_AWAY, Rule.HOPPER, Rule.LADDER),
)
LEARNABLE_NEEDS = (Need.STURDY,)
# The game has one class for each of these, so what holds for one block holds for its like.
_ONE_CLASS = (
    *(Rule.STAIRS, Rule.SLAB, Rule.PILLAR, Rule.TRAPDOOR, Rule.DOOR, Rule.BED),
    *(Rule.SIGN, Rule.HANGING_SIGN, Rule.SKULL, Rule.LANTERN),
)
_ORIGIN: Cell = (0, 0, 0)
_STEPS = (*FACE_STEPS, *((x, 1, z) for x, _, z in FACE_STEPS[:4]))
_TURNS = range(4)


class Row(NamedTuple):
    """One placement. All but `found` is in the site's frame."""

    item: str
    side: Side
    heading: int
    before: Block  # in the cell
    around: tuple[Block, ...]  # by face, and for a door then those beside its upper half
    found: Block | None  # None if the game refused, with no mob or claim in the way
    like: Block | None = None  # the wanted block, which shows a modded block's properties

    @classmethod
    def of(
        cls,
        item: str,
        side: Side,
        heading: int,
        cell: Cell,
        block_at: BlockAt,
        found: Block | None,
        like: Block | None = None,
    ) -> "Row":
        """`block_at` is the site before the placement."""
        steps = _STEPS if family_of(like or block_of(item)).rule is Rule.DOOR else FACE_STEPS
        around = tuple(block_at((cell[0] + x, cell[1] + y, cell[2] + z)) for x, y, z in steps)
        return cls(item, side, heading, block_at(cell), around, found, like)

    @property
    def block(self) -> Block:
        """The item's block, with properties if they are needed to tell its rule."""
        bare = block_of(self.item)
        known = (b for b in (self.like, self.found) if b and b.name == bare.name)
        return next(known, bare)

    def block_at(self, cell: Cell) -> Block:
        if cell == _ORIGIN:
            return self.before
        return self.around[_STEPS.index(cell)] if cell in _STEPS[: len(self.around)] else AIR

    def turned_back(self, turns: int) -> "Row":
        return self._replace(found=self.found and turned_block(self.found, -turns))


@remembered
def is_explained(row: Row, game: Game) -> bool:
    """Whether the game's rules give what the row found."""
    placed = place(row.item, row.side, row.heading, _ORIGIN, row.block_at, row.block, game)
    if placed is None or row.found is None:
        return placed is None and row.found is None
    # Water comes and goes in its own time.
    return same_state(without(placed[_ORIGIN], "waterlogged"), row.found)


def learn(rows: Iterable[Row], game: Game = USUAL, turns: int = 0) -> Game:
    """`game`, corrected so that it explains the rows as far as any correction can.

    Pass the same `game` and all rows so far each time: a guess that later rows refute is dropped.
    The states found are `turns` right turns round from the site's frame.
    """
    seen = [row.turned_back(turns) for row in _distinct(rows)]
    for old in game.corrections:
        plainer = game.without(old)
        if any(is_explained(row, plainer) and not is_explained(row, game) for row in seen):
            game = plainer
    surprises = [row for row in seen if not is_explained(row, game)]
    while surprises:
        explained = [row for row in seen if is_explained(row, game)]
        if best := _best_correction(surprises, explained, game):
            game = game.with_correction(best)
        surprises = [row for row in surprises[1:] if not is_explained(row, game)]
    return game


def likely_turns(rows: Iterable[Row], game: Game = USUAL) -> tuple[int, ...]:
    """The right turns from the site's frame to the world's that the rows allow, the best first.

    Each placement rule has one vote, however many blocks follow it. Where a single wrong rule
    would explain the rows as well as a turned site does, both turns are given.
    """
    by_rule: defaultdict[str, list[Row]] = defaultdict(list)
    for row in _distinct(rows):
        by_rule[kinds(row.block)[1]].append(row)
    doubt = dict.fromkeys(_TURNS, 0)
    for group in by_rule.values():
        fitting = {t: sum(is_explained(row.turned_back(t), game) for row in group) for t in _TURNS}
        # A block that hangs on a wall cannot be turned by a wrong rule: it would drop.
        weight = 3 if any(_hangs_on_wall(row.found) for row in group) else 1
        for turns, count in fitting.items():
            doubt[turns] += weight * (count < max(fitting.values()))
    least = min(doubt.values())
    return tuple(sorted((t for t in _TURNS if doubt[t] <= max(least, 1)), key=doubt.__getitem__))


def describe(correction: Correction) -> str:
    """A sentence for the player."""
    if correction == NOTHING_ALONE:
        return "In this game a block is refused when placed in mid-air, with no block beside it."
    blocks, effect, value, side, anchor = correction
    mod, _, rule = blocks.removeprefix("#").rpartition(":")
    subject = blocks.removeprefix(VANILLA)
    if blocks.startswith("#"):
        origin = "" if mod in ("", VANILLA[:-1]) else f" from {mod}"
        subject = f"a block of the {rule.replace('_', ' ')} kind{origin}"
    elif blocks == EVERY_BLOCK:
        subject = "a block"
    deed = {
        "refuse": "is refused" + " on walls" * (value == "wall"),
        "rule": f"follows the rule '{value.lower().replace('_', ' ')}'",
        "need": "needs a sturdy block to hold it",
        "turn": "comes out "
        + {"1": "turned right", "2": "reversed", "3": "turned left"}.get(value, ""),
        "flip": f"comes out with the opposite {value}",
        "set": f"comes out with {value}",
    }[effect]
    call = "" if side is None else (" ahead", " upwards", " downwards")[side]
    click = {
        None: "",
        "plant": " on a plant",
        "beyond": " against a block",
        "under": " on the floor",
        "turtle": " in mid-air",
    }[anchor]
    when = f" when placed{call}{click}" if call or click else ""
    return f"In this game {subject} {deed}{when}."


def _hangs_on_wall(block: Block | None) -> bool:
    return bool(block and (family_of(block).on_wall or family_of(block).rule is Rule.LADDER))


def _distinct(rows: Iterable[Row]) -> list[Row]:
    """One of each kind of row, and none whose outcome was in doubt anyway."""
    kept = {}
    for row in dict.fromkeys(rows):
        around = tuple(map(neighbour_class, row.around))
        kept[row.item, row.side, row.heading, row.before, around, row.found] = row
    return [row for row in kept.values() if _is_evidence(row)]


@remembered
def _is_evidence(row: Row) -> bool:
    if row.found is not None and row.found.is_air:
        return False  # something swallowed the click
    if family_of(row.block).rule is Rule.RAIL or row.item.endswith(":sugar_cane"):
        return False  # these go by more than their neighbours
    is_modded = not row.item.startswith(VANILLA)
    return is_modded or is_certain(
        row.item, row.side, row.heading, _ORIGIN, row.block_at, row.block
    )


def _best_correction(surprises: list[Row], explained: list[Row], game: Game) -> Correction | None:
    """For the first surprise. Of equally good ones, the first that `_guesses` gives."""
    best, most = None, 0
    for guess in _guesses(surprises[0]):
        corrected = game.with_correction(guess)
        if not is_explained(surprises[0], corrected):
            continue
        count = sum(is_explained(row, corrected) for row in surprises)
        affected = (row for row in explained if guess.blocks in kinds(row.block))
        if count > most and all(is_explained(row, corrected) for row in affected):
            best, most = guess, count
    return best


def _guesses(row: Row) -> Iterator[Correction]:
    """The likeliest first. A wider set of blocks wins only by explaining more."""
    own, in_mod, in_all, everything = kinds(row.block)
    is_one_class = family_of(row.block).rule in _ONE_CLASS
    anchors: tuple[Anchor, ...] = get_args(Anchor)[::-1]
    by_anchor = [(side, anchor) for side in (None, row.side) for anchor in anchors]
    # One refusal does not show that a block is refused everywhere.
    clicks: list[tuple[Side | None, Anchor | None]] = [*by_anchor, (row.side, None)]
    if row.found is not None:
        clicks.insert(0, (None, None))
    elif row.item.startswith(VANILLA) and all(block.is_air for block in row.around):
        # A server that forbids floating blocks does so whatever they are made of.
        yield NOTHING_ALONE
    if family_of(block_of(row.item)).rule in (Rule.TORCH, Rule.SIGN, Rule.SKULL):
        yield from (Correction(blocks, "refuse", "wall") for blocks in (own, in_all))
    for blocks in (*((in_mod, own) if is_one_class else (own, in_mod)), in_all, everything):
        for side, anchor in clicks:
            for effect, value in _effects(row):
                if effect == "rule" and (side, anchor) != (None, None):
                    continue
                if blocks != everything or effect == "refuse":
                    yield Correction(blocks, effect, value, side, anchor)
        if row.found is None and blocks == own and not own.startswith(VANILLA):
            yield from (Correction(own, "need", need.name) for need in LEARNABLE_NEEDS)


def _effects(row: Row) -> Iterator[tuple[Effect, str]]:
    found = row.found
    if found is not None and same_block(row.block, found):
        keys = [key for key, _ in found.properties if not is_derived(found, key)]
        keys = [key for key in keys if key != "waterlogged"]
        if keys == ["facing"] or (not found.name.startswith(VANILLA) and "facing" in keys):
            yield from (("rule", rule.name) for rule in LEARNABLE_RULES)
        yield from (("turn", turns) for turns in "213")
        yield from (("flip", key) for key in keys)
        # A point of the compass would not hold on a site that faces another way.
        fixed = (key for key in keys if found.get(key) not in (*HEADING_NAMES, "x", "z"))
        yield from (("set", f"{key}={found.get(key)}") for key in fixed if key != "rotation")
    yield "refuse", ""
