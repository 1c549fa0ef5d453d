"""The templates that Building Gadgets' Template Manager copies as text, after Direwolf20's mods."""

import base64
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from turtlegp.errors import InputError
from turtlegp.structures.formats import fields
from turtlegp.structures.formats.compression import from_gzip
from turtlegp.structures.formats.limits import Damaged, check_length, checked_size
from turtlegp.structures.formats.nbt import Compound, parse_nbt
from turtlegp.structures.formats.snbt import parse_snbt
from turtlegp.structures.formats.structure_nbt import from_listed
from turtlegp.structures.releases import LAST_NUMERIC_DATA_VERSION, data_version_of, parse_release
from turtlegp.structures.structure import Structure

_FORMAT = "gadgets"


def gadgets_reader(root: Compound) -> Callable[[Compound], Structure] | None:
    if "statePosArrayList" in root or "blockstatemap" in root:
        return _read_gadgets_2
    if "header" in root and ("body" in root or "pos" in root):
        return _read_gadgets_1
    return _read_for_1_12 if "stateIntArray" in root else None


def _read_gadgets_2(root: Compound) -> Structure:
    if "blockstatemap" not in root:
        root = parse_snbt(fields.required(root, "statePosArrayList", str))
    start, end = (
        [fields.optional(fields.optional(root, name, dict), axis, int) for axis in "XYZ"]
        for name in ("startpos", "endpos")
    )
    size = checked_size([abs(last - first) + 1 for first, last in zip(start, end, strict=True)])
    palette = fields.palette_of(fields.required(root, "blockstatemap", list))
    indices = fields.integers(root.get("statelist"), "statelist")[: math.prod(size)]
    check_length("its block data", len(indices), math.prod(size))
    fields.check_indices(indices, len(palette))
    # x changes fastest, then y, then z.
    return Structure.from_indices(indices.reshape(size[::-1]).T, palette, format=_FORMAT)


def _read_gadgets_1(root: Compound) -> Structure:
    """For 1.14 to 1.19: a long for each block, with 24 bits of state, 16 of x, 8 of y, 16 of z."""
    stated = fields.optional(fields.optional(root, "header", dict), "mc_version", str)
    if "body" in root:
        try:
            body = base64.b64decode(fields.required(root, "body", str) + "==")
        except ValueError:
            raise Damaged("its body is cut off, or is not Base64") from None
        root = parse_nbt(from_gzip(body), "big")
    longs = fields.integers(root.get("pos"), "pos").astype(np.int64)
    cells = np.column_stack([longs >> 24 & 0xFFFF, longs >> 16 & 0xFF, longs & 0xFFFF])
    entries = [entry.get("state") for entry in fields.compounds(root, "data")]
    structure = _listed(cells, longs >> 40 & 0xFFFFFF, entries)
    with suppress(InputError):
        structure = replace(structure, data_version=data_version_of(parse_release(stated)))
    return structure


def _read_for_1_12(root: Compound) -> Structure:
    """An int for each block, with a signed byte each for x, y and z; states go by slot."""
    places = fields.integers(root.get("posIntArray"), "posIntArray")
    slots = fields.integers(root.get("stateIntArray"), "stateIntArray")[: len(places)]
    check_length("its block data", len(slots), len(places))
    states = {
        int(fields.required(entry, "mapSlot", int)): entry.get("mapState")
        for entry in fields.compounds(root, "mapIntState")
    }
    numbers = {slot: number for number, slot in enumerate(states)}
    used, indices = np.unique(slots, return_inverse=True)
    table = np.array([numbers.get(slot, -1) for slot in used.tolist()], np.int32)
    cells = places.astype(">i4").view(np.int8).reshape(-1, 4)[:, 1:].astype(np.int32)
    structure = _listed(cells, table[indices], list(states.values()))
    return replace(structure, data_version=LAST_NUMERIC_DATA_VERSION)


def _listed(cells: np.ndarray, indices: np.ndarray, entries: list) -> Structure:
    if not len(cells):
        raise Damaged("it has no blocks")
    cells = cells - cells.min(axis=0)
    structure = from_listed(cells.max(axis=0) + 1, cells, indices, fields.palette_of(entries))
    return replace(structure, format=_FORMAT)
