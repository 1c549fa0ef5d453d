"""MagicaVoxel .vox, after ephtracy's voxel-model notes. Each colour becomes a concrete."""

import itertools
import math
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from turtlegp.structures.block import AIR
from turtlegp.structures.formats.compression import from_zlib
from turtlegp.structures.formats.concrete import nearest_concrete
from turtlegp.structures.formats.limits import (
    BATCH,
    MAX_CELLS,
    MAX_NESTING,
    Damaged,
    TooLarge,
    check_length,
    checked_size,
)
from turtlegp.structures.structure import Structure

_MAX_PARTS = 200_000  # chunks in the file, and nodes met on the way through its scene
_NOWHERE = np.zeros(3, np.int64)
_UNTURNED = np.identity(3, np.int64)


@dataclass(frozen=True)
class _Model:
    size: np.ndarray
    voxels: np.ndarray  # (n, 4): x, y, z, colour. Here z is up and y is north.
    strays: int = 0  # voxels that lay outside its size


@dataclass(frozen=True)
class _Node:
    """A transform, a group or a shape."""

    children: list[int] = field(default_factory=list)
    model: int | None = None
    rotation: np.ndarray = field(default_factory=lambda: _UNTURNED)
    shift: np.ndarray = field(default_factory=lambda: _NOWHERE)
    layer: int | None = None
    hidden: bool = False


@dataclass(frozen=True)
class _Placed:
    model: _Model
    rotation: np.ndarray
    shift: np.ndarray

    def cells(self, voxels: np.ndarray) -> np.ndarray:
        """A model turns about its middle. Doubling keeps the voxels' centres whole numbers."""
        centres = 2 * (voxels.astype(np.int32) - self.model.size // 2) + 1
        return centres @ self.rotation.T // 2 + self.shift


class _Bytes:
    def __init__(self, data: memoryview) -> None:
        self.rest = data

    def take(self, count: int) -> memoryview:
        if not 0 <= count <= len(self.rest):
            raise Damaged("it is cut off, or states a length that runs past its end")
        taken, self.rest = self.rest[:count], self.rest[count:]
        return taken

    def number(self) -> int:
        return struct.unpack("<i", self.take(4))[0]

    def count(self) -> int:
        if not 0 <= (count := self.number()) <= _MAX_PARTS:
            raise Damaged(f"it states a list of {count:,} parts")
        return count

    def attributes(self) -> dict[bytes, bytes]:
        texts = [bytes(self.take(self.number())) for _ in range(2 * self.count())]
        return dict(zip(texts[::2], texts[1::2], strict=True))


def read_vox(data: bytes) -> Structure:
    models: list[_Model] = []
    nodes: dict[int, _Node] = {}
    hidden_layers = set()
    colours, size, packed_cells = _default_colours(), None, 0
    for kind, chunk in _chunks(data):
        if kind == b"SIZE":
            size = np.array(checked_size([chunk.number() for _ in range(3)]), np.int32)
        elif kind == b"XYZI":
            models.append(_model(chunk, size))
        elif kind == b"TDCZ":
            models.append(_teardown_model(chunk, MAX_CELLS - packed_cells))
            packed_cells += int(models[-1].size.prod())
        elif kind == b"RGBA":
            colours = np.frombuffer(chunk.take(4 * 255), np.uint8).reshape(255, 4)[:, :3]
        elif kind in (b"nTRN", b"nGRP", b"nSHP"):
            number = chunk.number()
            nodes[number] = _node(kind, chunk)
        elif kind == b"LAYR":
            number = chunk.number()
            if chunk.attributes().get(b"_hidden") == b"1":
                hidden_layers.add(number)
    if not models:
        raise Damaged("it has no model")

    notes: tuple[str, ...] = ()
    placed = _scene(nodes, models, hidden_layers) if nodes else []
    if not placed:
        placed = [_Placed(models[0], _UNTURNED, _NOWHERE)]
        if len(models) > 1:
            notes = (f"The file has {len(models)} models and shows no scene; the first is used.",)
    if strays := sum(model.strays for model in models):
        notes += (f"Left out: voxels outside their model's size ({strays:,}).",)
    palette = [AIR, *nearest_concrete(colours)]
    return Structure.from_indices(_painted(placed), palette, format="vox", notes=notes)


def _chunks(data: bytes) -> Iterator[tuple[bytes, _Bytes]]:
    file = _Bytes(memoryview(data))
    file.take(8)  # the mark and the version
    if file.take(4) != b"MAIN":
        raise Damaged("it has no MAIN chunk")
    own_length, children_length = file.number(), file.number()
    file.take(own_length)
    # Some writers never go back to fill in the length.
    children = _Bytes(file.take(children_length)) if children_length else file
    for count in itertools.count():
        if not children.rest:
            return
        if count == _MAX_PARTS:
            raise TooLarge(f"it has over the limit of {_MAX_PARTS:,} parts")
        kind, own_length, children_length = children.take(4), children.number(), children.number()
        yield bytes(kind), _Bytes(children.take(own_length))
        children.take(children_length)


def _model(chunk: _Bytes, size: np.ndarray | None) -> _Model:
    if size is None:
        raise Damaged("a model has no size")
    voxels = np.frombuffer(chunk.take(4 * chunk.number()), np.uint8).reshape(-1, 4)
    if (voxels[:, :3].max(axis=0, initial=0) >= size).any():
        inside = voxels[(voxels[:, :3] < size).all(axis=1)]
        return _Model(size, inside, len(voxels) - len(inside))
    return _Model(size, voxels)


def _teardown_model(chunk: _Bytes, cells_left: int) -> _Model:
    """Teardown's own chunk: a size, then a compressed colour for each cell, x changing fastest."""
    size = checked_size([chunk.number() for _ in range(3)])
    if (count := math.prod(size)) > cells_left:
        raise TooLarge(f"its compressed models are over the limit of {MAX_CELLS:,} cells")
    # Teardown flushes the stream and never ends it.
    colours = np.frombuffer(from_zlib(bytes(chunk.rest), must_end=False), np.uint8)
    check_length("a compressed model", len(colours), count)
    voxels = np.empty((np.count_nonzero(colours), 4), np.min_scalar_type(max(size) - 1))
    done = 0
    for start in range(0, count, BATCH):
        filled = start + np.flatnonzero(colours[start : start + BATCH])
        places = np.unravel_index(filled, size, order="F")
        voxels[done : done + len(filled)] = np.column_stack([*places, colours[filled]])
        done += len(filled)
    return _Model(np.array(size, np.int32), voxels)


def _node(kind: bytes, chunk: _Bytes) -> _Node:
    hidden = chunk.attributes().get(b"_hidden") == b"1"
    if kind == b"nGRP":
        return _Node([chunk.number() for _ in range(chunk.count())], hidden=hidden)
    if kind == b"nSHP":  # of an animation's models, the first
        return _Node(model=chunk.number() if chunk.count() else None, hidden=hidden)
    child, _, layer = (chunk.number() for _ in range(3))
    frame = chunk.attributes() if chunk.count() else {}
    try:
        shift = np.array([int(n) for n in frame.get(b"_t", b"0 0 0").split()], np.int32).reshape(3)
        rotation = _rotation(int(frame.get(b"_r", b"4")))
    except (ValueError, OverflowError):
        raise Damaged("a model has an impossible position or rotation") from None
    return _Node([child], rotation=rotation, shift=shift, layer=layer, hidden=hidden)


def _rotation(bits: int) -> np.ndarray:
    """Two bits each for the column of the 1 in the first two rows, then a sign for each row."""
    columns = [bits & 3, bits >> 2 & 3]
    (last,) = {0, 1, 2} - set(columns)
    signs = [[-1 if bits >> 4 + row & 1 else 1] for row in range(3)]
    return _UNTURNED[[*columns, last]] * signs


def _scene(nodes: dict[int, _Node], models: list[_Model], hidden_layers: set[int]) -> list[_Placed]:
    """The visible models, each where the transforms above it put it."""
    placed = []
    waiting = [(0, _UNTURNED, _NOWHERE, 1)]
    met = 0
    while waiting:
        number, rotation, shift, depth = waiting.pop()
        if (node := nodes.get(number)) is None:
            raise Damaged("its scene names a part that is not there")
        met += len(node.children)
        if depth > MAX_NESTING:
            raise TooLarge(f"its scene is nested deeper than the limit of {MAX_NESTING}")
        if met > _MAX_PARTS:
            raise TooLarge(f"its scene has over the limit of {_MAX_PARTS:,} parts")
        if node.hidden or node.layer in hidden_layers:
            continue
        rotation, shift = rotation @ node.rotation, rotation @ node.shift + shift
        waiting += [(child, rotation, shift, depth + 1) for child in reversed(node.children)]
        if node.model is not None:
            if not 0 <= node.model < len(models):
                raise Damaged("its scene names a model that is not there")
            placed.append(_Placed(models[node.model], rotation, shift))
    return placed


def _painted(placed: list[_Placed]) -> np.ndarray:
    """The colour numbers of the box round all models, on Minecraft's axes."""
    if sum(len(part.model.voxels) for part in placed) > MAX_CELLS:
        raise TooLarge(f"its models together are over the limit of {MAX_CELLS:,} cells")
    corners = np.concatenate([p.cells(np.array([_NOWHERE, p.model.size - 1])) for p in placed])
    low = corners.min(axis=0)
    width, depth, height = corners.max(axis=0) - low + 1
    cells = np.zeros(checked_size((width, height, depth)), np.uint8)
    for part in placed:
        for start in range(0, len(part.model.voxels), BATCH):
            voxels = part.model.voxels[start : start + BATCH]
            east, north, up = (part.cells(voxels[:, :3]) - low).T
            cells[east, up, depth - 1 - north] = voxels[:, 3]
    return cells


def _default_colours() -> np.ndarray:
    """Colours 1 to 255 of a file without its own: a colour cube less black, then four ramps."""
    cube = list(itertools.product(range(0xFF, -1, -0x33), repeat=3))[:-1]
    levels = [level for level in range(0xEE, 0, -0x11) if level % 0x33]
    hues = ((1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 1))
    return np.array([*cube, *(np.multiply(hue, level) for hue in hues for level in levels)])
