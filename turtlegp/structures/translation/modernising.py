"""Translate a whole structure, once its content shows which names it uses."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from turtlegp.structures.block import Block, block_id
from turtlegp.structures.catalogue import (
    UNMAPPED,
    expand,
    is_vanilla_id,
    release_for,
    vanilla_blocks,
)
from turtlegp.structures.releases import DEFAULT_RELEASE, FLATTENING_DATA_VERSION, data_version_of
from turtlegp.structures.structure import Structure
from turtlegp.structures.translation.bedrock import from_bedrock
from turtlegp.structures.translation.flattening import flattened
from turtlegp.structures.translation.numeric_ids import NAMES_BY_ID
from turtlegp.structures.versions import block_in

_OLD_IDS = frozenset(map(block_id, NAMES_BY_ID.values()))
_MISSTATED = "The file has block names from before 1.13 under a later version; they are translated."
_TALL_PLANTS = frozenset(
    map(block_id, expand("sunflower lilac tall_grass large_fern rose_bush peony"))
)


def in_modern_names(structure: Structure) -> Structure:
    if structure.format == "mcstructure":
        return translated(structure, from_bedrock)
    version = structure.data_version
    is_stated_modern = (version or 0) >= FLATTENING_DATA_VERSION
    # Scripts stamp their files with any version, and some mix the names of two.
    if is_stated_modern and not any(map(_is_surely_old, structure.palette)):
        return structure
    if is_stated_modern:
        structure = replace(structure, notes=(*structure.notes, _MISSTATED))
    if _has_old_names(structure):
        return translated(structure, flattened)
    if any(map(_is_surely_old, structure.palette)):
        palette = [flattened(b) if _is_surely_old(b) else b for b in structure.palette]
        structure = structure.with_cells(structure.cells, palette)
    # Some writers state 1.12 whatever they hold, and an editor would believe them.
    return structure if is_stated_modern else replace(structure, data_version=None)


def _has_old_names(structure: Structure) -> bool:
    """Goes by the palette, and by the stated version only where the palette fits either."""
    vanilla = [block for block in structure.palette if is_vanilla_id(block.name)]
    modern = vanilla_blocks()
    if any(block.name in modern and block.name not in _OLD_IDS for block in vanilla):
        return False
    if any(block.get("waterlogged") for block in vanilla):
        return False
    if structure.data_version is not None and structure.format != "sponge":
        return True
    return any(block.name in _OLD_IDS and _is_only_old(block) for block in vanilla)


def _is_surely_old(block: Block) -> bool:
    is_gone = block.name not in vanilla_blocks() or bool(block.get("variant"))
    return block.name in _OLD_IDS and is_gone


def _is_only_old(block: Block) -> bool:
    known = vanilla_blocks().get(block.name)
    return known is None or any(key not in known.properties for key, _ in block.properties)


def translated(structure: Structure, translate: Callable[[Block], Block]) -> Structure:
    palette = [translate(block) for block in structure.palette]
    release = release_for(block_in(block, DEFAULT_RELEASE) for block in palette)
    modern = structure.with_cells(structure.cells, [block_in(block, release) for block in palette])
    modern = replace(_with_halves_agreeing(modern), data_version=data_version_of(release))
    if any(block.name.partition(":")[0] in UNMAPPED for block in modern.palette):
        unmapped = ", ".join(
            f"{name} ({count:,})"
            for name, count in modern.materials().items()
            if name.partition(":")[0] in UNMAPPED
        )
        note = f"Not in modern Java Edition: {unmapped}. --replace can name others."
        return replace(modern, notes=(*modern.notes, note))
    return modern


def _with_halves_agreeing(structure: Structure) -> Structure:
    """Only a door's upper half knew its hinge, and only a lower half knew the rest."""
    palette = list(structure.palette)
    is_upper = np.array([block.get("half") == "upper" for block in palette])
    if not is_upper.any():
        return structure
    x, y, z = np.nonzero(is_upper[structure.cells[:, 1:]])
    stacked = np.column_stack([structure.cells[x, y, z], structure.cells[x, y + 1, z]])
    kinds, kind_of = np.unique(stacked, axis=0, return_inverse=True)
    agreed = np.zeros((len(kinds), 2), np.uint32)
    for row, (lower, upper) in enumerate(kinds.tolist()):
        agreed[row] = len(palette), len(palette) + 1
        palette += _agreeing(palette[lower], palette[upper])
    cells = structure.cells.astype(np.min_scalar_type(len(palette)))
    cells[x, y, z], cells[x, y + 1, z] = agreed[kind_of.ravel()].T
    return structure.with_cells(cells, palette)


def _agreeing(lower: Block, upper: Block) -> tuple[Block, Block]:
    if lower.get("half") == "lower":
        if lower.name == upper.name and lower.name.endswith("_door"):
            from_upper = {k: v for k, v in upper.properties if k in ("hinge", "powered")}
            lower = lower.with_properties(**from_upper)
            return lower, lower.with_properties(half="upper")
        if {lower.name, upper.name} <= _TALL_PLANTS:
            return lower, lower.with_properties(half="upper")
    return lower, upper
