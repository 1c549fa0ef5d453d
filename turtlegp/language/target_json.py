"""A program's target and caveats as JSON. The readers raise Malformed."""

import base64
import math
import zlib
from typing import Any, get_args

import numpy as np

from turtlegp.game.caveat import Caveat, CaveatKind
from turtlegp.game.geometry import Cell
from turtlegp.language.stored_values import Malformed, items, one_of, record, text, whole
from turtlegp.structures.block import Block
from turtlegp.structures.formats.limits import MAX_CELLS, MAX_PALETTE, MAX_SIDE
from turtlegp.structures.structure import Structure

_KEYS = ("size", "data_version", "palette", "contents", "texts", "cells")


def _cell_type(palette_length: int) -> np.dtype:
    return np.min_scalar_type(palette_length - 1).newbyteorder("<")


def target_to_json(target: Structure) -> dict[str, Any]:
    cells = target.cells.astype(_cell_type(len(target.palette))).tobytes()
    texts = [[list(map(int, cell)), words] for cell, words in target.texts.items()]
    return {
        "size": list(target.size),
        "data_version": target.data_version,
        "palette": [block_to_json(block) for block in target.palette],
        "contents": [[list(map(int, cell)), what] for cell, what in target.contents.items()],
        **({"texts": texts} if texts else {}),
        "cells": base64.b64encode(zlib.compress(cells)).decode(),
    }


def target_from_json(value: object) -> Structure:
    stored = record({"texts": []} | record(value, "the target"), "the target", _KEYS)
    sides = items(stored["size"], "the target's size", 3)
    size = [whole(side, "a side of the target", 1, MAX_SIDE) for side in sides]
    if math.prod(size) > MAX_CELLS:
        raise Malformed(f"the target is over the limit of {MAX_CELLS:,} cells")
    blocks = items(stored["palette"], "the palette")
    whole(len(blocks), "the palette's length", 1, MAX_PALETTE)
    cells = _unpack_cells(text(stored["cells"], "'cells'"), math.prod(size), len(blocks))
    version = stored["data_version"]
    contents, texts = (_words_by_cell(stored[key], repr(key)) for key in ("contents", "texts"))
    target = Structure.from_indices(
        cells.reshape(size),
        [block_from_json(block) for block in blocks],
        data_version=None if version is None else whole(version, "'data_version'", -(2**31), 2**31),
        contents=contents,
        texts=texts,
    )
    if not all(map(target.covers, contents | texts)):
        raise Malformed("'contents' or 'texts' names a cell outside the target")
    return target


def _words_by_cell(value: object, what: str) -> dict[Cell, str]:
    pairs = (items(pair, f"an entry of {what}", 2) for pair in items(value, what))
    return {_cell(cell): text(words, f"an entry of {what}") for cell, words in pairs}


def _unpack_cells(packed: str, count: int, palette_length: int) -> np.ndarray:
    cell_type = _cell_type(palette_length)
    length = count * cell_type.itemsize
    unpacker = zlib.decompressobj()
    try:
        raw = unpacker.decompress(base64.b64decode(packed, validate=True), length + 1)
    except (ValueError, zlib.error):
        raise Malformed("the target's cells do not unpack") from None
    if len(raw) != length or not unpacker.eof:
        raise Malformed("the target's cells do not match its size")
    cells = np.frombuffer(raw, cell_type)
    if cells.max() >= palette_length:
        raise Malformed("a cell of the target is not in the palette")
    return cells


def block_to_json(block: Block) -> list[Any]:
    return [block.name, dict(block.properties)]


def block_from_json(value: object) -> Block:
    name, properties = items(value, "a block of the palette", 2)
    pairs = record(properties, "a block's state").items()
    state = sorted((text(key, "a property"), text(setting, "a property")) for key, setting in pairs)
    return Block(full_id(name), tuple(state))


def full_id(value: object) -> str:
    name = text(value, "an id")
    if ":" not in name:
        raise Malformed(f"{name[:40]!r} is not an id such as minecraft:stone")
    return name


def _cell(value: object) -> Cell:
    x, y, z = (whole(n, "a coordinate", -MAX_SIDE, MAX_SIDE) for n in items(value, "a cell", 3))
    return x, y, z


def caveat_to_json(caveat: Caveat) -> dict[str, Any]:
    cells = [list(map(int, cell)) for cell in caveat.cells]
    return {"kind": caveat.kind, "block": caveat.block, "reason": caveat.reason, "cells": cells}


def caveat_from_json(value: object) -> Caveat:
    stored = record(value, "a caveat", ("kind", "block", "reason", "cells"))
    return Caveat(
        one_of(stored["kind"], "a caveat's kind", get_args(CaveatKind)),
        text(stored["block"], "a caveat's block"),
        text(stored["reason"], "a caveat's reason"),
        tuple(map(_cell, items(stored["cells"], "a caveat's list of cells"))),
    )
