"""--replace and --skip: change the blocks that a player wants changed, and list them."""

import difflib
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from turtlegp.errors import InputError
from turtlegp.game.caveat import Caveat, CaveatKind
from turtlegp.game.items import item_for
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.catalogue import NEWEST_LISTED, fitted, is_vanilla_id, vanilla_blocks
from turtlegp.structures.releases import Release, parse_release
from turtlegp.structures.structure import Structure
from turtlegp.structures.versions import block_in, why_absent
from turtlegp.targets.patterns import Pattern, parse_patterns, placed_by


class _Outcome(NamedTuple):
    block: Block
    kind: CaveatKind | None = None  # None for a block that stays
    reason: str = ""


_SKIPPED = _Outcome(AIR, "not_placed", "skipped on request")


def substitute(
    structure: Structure,
    replace: Iterable[str] = (),
    skip: Iterable[str] = (),
    game_version: str | None = None,
) -> tuple[Structure, tuple[Caveat, ...]]:
    """The changed structure, with notes for the player, and the cells that changed.

    The entries are those of --replace and --skip. Blocks that `game_version` lacks are left out.
    """
    release = None if game_version is None else parse_release(game_version)
    patterns = parse_patterns(replace, skip, structure.palette)
    for pattern in patterns:
        if not pattern.offers_several:
            _check_replacement(pattern.new, structure, release)
    outcomes = [_outcome(block, patterns, release) for block in structure.palette]
    caveats = _caveats(structure, outcomes)
    notes = [*_unmatched(structure, patterns), *_changes(structure, outcomes)]
    if caveats:
        structure = structure.with_cells(structure.cells, [outcome.block for outcome in outcomes])
    return _with_notes(structure, notes), caveats


def _with_notes(structure: Structure, notes: Sequence[str]) -> Structure:
    return replace(structure, notes=(*structure.notes, *notes))


def _outcome(block: Block, patterns: Sequence[Pattern], release: Release | None) -> _Outcome:
    """An entry that names the block itself wins over one that names its item or its family."""
    matching = [pattern for pattern in patterns if pattern.matches(block)]
    new, remark = block, ""
    for pattern in sorted(matching, key=lambda pattern: not pattern.names(block)):
        if pattern.new.is_air:
            return _SKIPPED
        if name := pattern.new_name(block):
            new = _inheriting(Block(name, pattern.new.properties), block)
            new, remark = block_in(new, release) if release else new, ""
            break
        remark = f"kept: {_short(pattern.new.name)} has no such block"
    for pattern in patterns:
        if new.name == block.name:
            new = pattern.finished_otherwise(new) or new
    if new.is_air and not block.is_air:
        return _SKIPPED
    if reason := release and why_absent(new.name, release):
        return _Outcome(AIR, "not_placed", f"{reason}; --replace can name another")
    if new == block:
        return _Outcome(block, None, remark)
    if new.name == block.name:
        return _Outcome(new, "other_state", "changed on request")
    return _Outcome(new, "other_block", f"replaced by {_short(new.name)} on request")


def _inheriting(new: Block, old: Block) -> Block:
    """`new` with those properties of `old` that it can have and does not set itself."""
    properties = dict(old.properties) | dict(new.properties)
    if new.name in vanilla_blocks():
        return fitted(new.name, properties)
    # Nothing is known of a modded block but its name, whose last word says what kind it is.
    same_kind = re.split("[:_]", new.name)[-1] == re.split("[:_]", old.name)[-1]
    return Block.of(new.name, **properties) if same_kind else new


def _caveats(structure: Structure, outcomes: Sequence[_Outcome]) -> tuple[Caveat, ...]:
    groups: dict[tuple[CaveatKind, str, str], list[int]] = {}
    for index, (old, outcome) in enumerate(zip(structure.palette, outcomes, strict=True)):
        if outcome.kind:
            groups.setdefault((outcome.kind, old.name, outcome.reason), []).append(index)
    cells = (np.argwhere(np.isin(structure.cells, indices)) for indices in groups.values())
    return tuple(
        Caveat(*group, tuple((x, y, z) for x, y, z in where.tolist()))
        for group, where in zip(groups, cells, strict=True)
        if len(where)
    )


def _changes(structure: Structure, outcomes: Sequence[_Outcome]) -> list[str]:
    if not any(outcome.reason for outcome in outcomes):
        return []
    counts = structure.state_counts()
    changes: Counter[str] = Counter()
    for old, (new, kind, reason) in zip(structure.palette, outcomes, strict=True):
        if reason:
            told = {"not_placed": f"left out ({reason})", "other_block": f"replaced by {new.name}"}
            changes[f"{old.name} {told.get(kind or '', reason)}"] += counts.get(old, 0)
    return [f"{count:,} x {change}." for change, count in changes.items()]


def _unmatched(structure: Structure, patterns: Sequence[Pattern]) -> list[str]:
    blocks = structure.palette[1:]
    return [
        f"{'--skip' if unused.new.is_air else '--replace'} {unused.old} matches no block."
        + _suggestion(unused.old.name, {n for b in blocks for n in (b.name, item_for(b))})
        for unused in patterns
        if not any(unused.matches(block) or unused.finished_otherwise(block) for block in blocks)
    ]


def _check_replacement(typed: Block, structure: Structure, release: Release | None) -> None:
    new = Block(placed_by(typed.name), typed.properties)
    known = vanilla_blocks().get(new.name)
    for key, value in new.properties:
        if known and not known.allows(key, value):
            choices = known.properties[key].values if key in known.properties else known.properties
            remedy = f"choose from {', '.join(choices)}" if choices else "it has no properties"
            raise InputError(f"{new.name} cannot have {key}={value}; {remedy}.")
    if release:
        reason = why_absent(block_in(new, release).name, release)
    elif is_vanilla_id(new.name) and all(block.name != new.name for block in structure.palette):
        reason = why_absent(new.name, NEWEST_LISTED)
    else:
        reason = None
    if reason:
        offer = "" if known else _suggestion(new.name, vanilla_blocks())
        raise InputError(f"Cannot use {new.name}: {reason}.{offer or ' Choose another block.'}")


def _suggestion(name: str, names: Iterable[str]) -> str:
    """A sentence to append that offers the closest of `names`, if any is close."""
    by_path = {candidate.partition(":")[2]: candidate for candidate in names if candidate != name}
    path = name.partition(":")[2]
    if sum(candidate.endswith(f"_{path}") for candidate in by_path) > 1:
        return f' Did you mean "*_{path}"?'
    close = difflib.get_close_matches(path, by_path, n=1, cutoff=0.75)
    return f" Did you mean {by_path[close[0]]}?" if close else ""


def _short(name: str) -> str:
    return name.removeprefix("minecraft:")
