"""What a player does to a schematic before building it, in a fixed order."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from turtlegp.errors import InputError
from turtlegp.game.caveat import Caveat
from turtlegp.structures import transforms
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.catalogue import NEWEST_LISTED, is_vanilla_id, vanilla_blocks
from turtlegp.structures.hollowing import hollow
from turtlegp.structures.releases import Release, parse_release
from turtlegp.structures.structure import Cell, Structure
from turtlegp.structures.substitution import (
    Substitution,
    check_properties,
    parse_substitutions,
    suggestion,
)
from turtlegp.structures.versions import block_in, to_game_version, why_absent


@dataclass(frozen=True)
class Preparation:
    crop: str | None = None  # "x1,y1,z1:x2,y2,z2" in the file's own cells, both corners included
    trim: bool = False
    mirror: str | None = None  # "x" or "z"
    rotate: int = 0  # degrees clockwise from above
    hollow: bool = False
    game_version: str | None = None
    replace: Sequence[str] = ()  # "OLD=NEW"
    skip: Sequence[str] = ()


def prepare(
    structure: Structure, preparation: Preparation | None = None
) -> tuple[Structure, tuple[Caveat, ...]]:
    """The target, with notes for the player, and the blocks that were left out of it.

    The order is crop, game version, replace and skip, hollow, mirror, rotate, trim.
    """
    asked = preparation or Preparation()
    if asked.rotate % 90:
        raise InputError(f"Cannot rotate by {asked.rotate} degrees; choose 90, 180 or 270.")
    release = None if asked.game_version is None else parse_release(asked.game_version)
    substitutions = parse_substitutions(asked.replace, asked.skip)

    if asked.crop is not None:
        structure = transforms.crop(structure, *transforms.parse_corners(asked.crop))
    if asked.game_version is not None:
        structure = to_game_version(structure, asked.game_version)
    structure, left_out = _substitute(structure, substitutions, release)
    if asked.hollow:
        structure = hollow(structure)
    structure = _oriented(structure, asked)
    left_out = {reason: _oriented(part, asked) for reason, part in left_out.items()}
    if asked.trim:
        # What was left out beyond the new box is gone with the margin; the notes count it.
        bounds = transforms.occupied_bounds(structure)
        structure = transforms.crop(structure, *bounds)
        left_out = {reason: transforms.crop(part, *bounds) for reason, part in left_out.items()}
    caveats = [caveat for reason, part in left_out.items() for caveat in _caveats(part, reason)]
    return structure, tuple(caveats)


def _oriented(structure: Structure, asked: Preparation) -> Structure:
    if asked.mirror is not None:
        axis = asked.mirror.strip().lower()
        if axis not in ("x", "z"):
            raise InputError(
                f"Cannot mirror along {axis[:20]!r}; choose x (east-west) or z (north-south)."
            )
        structure = transforms.mirror(structure, "x" if axis == "x" else "z")
    return transforms.rotate(structure, asked.rotate // 90) if asked.rotate % 360 else structure


def _substitute(
    structure: Structure, substitutions: Sequence[Substitution], release: Release | None
) -> tuple[Structure, Mapping[str, Structure]]:
    """The changed structure and, by reason, the blocks that it no longer has."""
    for substitution in substitutions:
        _check_replacement(substitution.new, structure, release)
    outcomes = [_outcome(block, substitutions, release) for block in structure.palette]
    palette = [block for block, _ in outcomes]
    notes = _unmatched(structure, substitutions)
    if tuple(palette) == structure.palette:
        return replace(structure, notes=structure.notes + notes), {}

    counts = structure.state_counts()
    changes: Counter[tuple[str, str]] = Counter()
    for old, (new, reason) in zip(structure.palette, outcomes, strict=True):
        if new != old:
            changes[old.name, f"left out ({reason})" if reason else f"replaced by {new.name}"] += (
                counts.get(old, 0)
            )
    notes += tuple(f"{count:,} x {name} {change}." for (name, change), count in changes.items())
    left_out = {
        reason: structure.with_cells(
            structure.cells,
            [
                b if why == reason else AIR
                for b, (_, why) in zip(structure.palette, outcomes, strict=True)
            ],
        )
        for reason in dict.fromkeys(why for _, why in outcomes)
        if reason
    }
    changed = structure.with_cells(structure.cells, palette)
    return replace(changed, notes=structure.notes + notes), left_out


def _outcome(
    block: Block, substitutions: Sequence[Substitution], release: Release | None
) -> tuple[Block, str | None]:
    """What the block becomes, and if that is air, why."""
    for substitution in substitutions:
        if new := substitution.apply(block):
            if new.is_air:
                return AIR, "skipped on request"
            return (block_in(new, release) if release else new), None
    reason = release and why_absent(block.name, release)
    return (AIR, f"{reason}; --replace can name another") if reason else (block, None)


def _check_replacement(new: Block, structure: Structure, release: Release | None) -> None:
    check_properties(new)
    if release:
        reason = why_absent(block_in(new, release).name, release)
    elif is_vanilla_id(new.name) and all(block.name != new.name for block in structure.palette):
        reason = why_absent(new.name, NEWEST_LISTED)
    else:
        reason = None
    if reason:
        offer = "" if new.name in vanilla_blocks() else suggestion(new.name, vanilla_blocks())
        raise InputError(f"Cannot use {new.name}: {reason}.{offer or ' Choose another block.'}")


def _unmatched(structure: Structure, substitutions: Sequence[Substitution]) -> tuple[str, ...]:
    names = [block.name for block in structure.palette[1:]]
    return tuple(
        f"{'--skip' if unused.new.is_air else '--replace'} {unused.old} matches no block."
        + suggestion(unused.old.name, names)
        for unused in substitutions
        if not any(map(unused.apply, structure.palette))
    )


def _caveats(left_out: Structure, reason: str) -> list[Caveat]:
    cells: dict[str, list[Cell]] = {}
    for cell, block in left_out.blocks():
        cells.setdefault(block.name, []).append(cell)
    return [Caveat("not_placed", name, reason, tuple(where)) for name, where in cells.items()]
