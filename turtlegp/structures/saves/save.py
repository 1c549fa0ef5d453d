"""One dimension of a save. Reading a box opens only the chunks that it touches."""

import itertools
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from turtlegp.errors import InputError
from turtlegp.files import read_bytes
from turtlegp.structures.block import AIR, Block, block_id
from turtlegp.structures.formats import fields
from turtlegp.structures.formats.compression import from_gzip
from turtlegp.structures.formats.extras import with_extras
from turtlegp.structures.formats.limits import Damaged, TooLarge, check_palette_length, checked_size
from turtlegp.structures.formats.nbt import Compound, parse_nbt
from turtlegp.structures.releases import FLATTENING_DATA_VERSION, release_name, release_of
from turtlegp.structures.saves import region
from turtlegp.structures.saves.chunk import Chunk
from turtlegp.structures.saves.folders import END, NETHER, locate, region_folders
from turtlegp.structures.saves.region import MAX_CHUNK_BYTES, ChunkPosition
from turtlegp.structures.structure import Cell, Structure
from turtlegp.structures.versions import block_in

HOW_TO_SAVE = "press Esc in single player, or run /save-all on a server"
_ON_THE_GROUND = re.compile(
    r"(leaves|log|grass|fern|bush|:snow|vines?|sapling|mushroom(_block|_stem)?|bamboo|cactus|cane"
    r"|flowers?|tulip|poppy|dandelion|daisy|bluet|orchid|allium|lilac|peony|valley|petals|litter)$"
)
_FIRST_TALL_WORLD = 2825  # the data version of 1.18's first snapshot
_SAVE_COOLDOWN = 10  # seconds for which the game does not save a chunk again
_WRITE_DELAY = 5  # seconds allowed for the game's writing thread


class Level(NamedTuple):
    """What level.dat says."""

    name: str
    data_version: int | None = None
    saved_at: float = 0  # when the whole world was last saved, in seconds since 1970
    brands: tuple[str, ...] = ()  # of the games that have run it: vanilla, forge, fabric


def read_data_file(path: Path) -> Compound:
    """Empty if it cannot be read: the land does not depend on these files."""
    try:
        return parse_nbt(from_gzip(read_bytes(path, MAX_CHUNK_BYTES), MAX_CHUNK_BYTES), "big")
    except (InputError, Damaged, TooLarge):
        return {}


def read_level(folder: Path) -> Level:
    """The game falls back on level.dat_old, which is also all there is while it saves."""
    root = read_data_file(folder / "level.dat") or read_data_file(folder / "level.dat_old")
    tags = fields.optional(root, "Data", dict)
    brands = fields.optional(tags, "ServerBrands", list)
    return Level(
        str(fields.optional(tags, "LevelName", str)) or folder.name,
        fields.data_version(tags),
        fields.optional(tags, "LastPlayed", int) / 1000,
        tuple(str(brand) for brand in brands if isinstance(brand, str)),
    )


def open_save(path: str | Path, dimension: str | None = None) -> "Save":
    """`path` may also be a server's folder, or the folder of one dimension."""
    folder, named = locate(Path(path))
    regions = region_folders(folder)
    save = Save(folder, read_level(folder), regions, named or next(iter(regions)), bool(named))
    return save.in_dimension(dimension) if dimension else save


@dataclass(frozen=True)
class Save:
    folder: Path
    level: Level
    regions: dict[str, Path]  # by dimension
    dimension: str
    is_dimension_chosen: bool = False  # else it is only the first that the save has

    def in_dimension(self, name: str) -> Self:
        """Takes the_nether, and nether too."""
        for dimension in (block_id(name), block_id(f"the_{name.strip()}")):
            if dimension in self.regions:
                return replace(self, dimension=dimension, is_dimension_chosen=True)
        raise InputError(
            f"{self.folder} has no dimension {name[:60]!r}; choose from {', '.join(self.regions)}."
        )

    def game_version(self, near: Cell | None = None) -> str | None:
        """Such as 1.20.1. Without a level.dat, that of the game which saved a chunk there."""
        version = self.level.data_version
        if version is None:
            chunks = region.saved_chunks(self.regions[self.dimension])
            position = (near[0] >> 4, near[2] >> 4) if near else max(chunks, default=(0, (0, 0)))[1]
            with self._reading(position):
                root = region.read_chunk(self.regions[self.dimension], position)
            version = fields.data_version(root or {})
        return release_name(release_of(version)) if version else None

    def chunk(self, position: ChunkPosition) -> Chunk | None:
        """None if the game has not finished generating it."""
        with self._reading(position):
            root = region.read_chunk(self.regions[self.dimension], position)
            chunk = None if root is None else Chunk.of(root)
        if chunk and (chunk.data_version or 0) < FLATTENING_DATA_VERSION and not chunk.sections:
            raise InputError(
                f"{_land_at(position)} in {self.folder} was saved before Minecraft 1.13; "
                f"go there in a newer game, then {HOW_TO_SAVE}."
            )
        return chunk if chunk and chunk.is_finished else None

    def heights(self, near: Cell) -> range:
        """The layers in which blocks can be."""
        chunk = self._generated((near[0] >> 4, near[2] >> 4))
        is_tall = (chunk.data_version or 0) >= _FIRST_TALL_WORLD
        low, high = (-4, 19) if is_tall and self.dimension not in (NETHER, END) else (0, 15)
        low = low if chunk.lowest_section is None else chunk.lowest_section
        return range(16 * min([low, *chunk.sections]), 16 * max([high, *chunk.sections]) + 16)

    def surface(self, x: int, z: int) -> int:
        """The first height above the ground or the water, under any trees and plants."""
        heights = self.heights((x, 0, z))
        column = self.cut((x, heights[0], z), (x, heights[-1], z))
        ground = [
            y for (_, y, _), block in column.blocks() if not _ON_THE_GROUND.search(block.name)
        ]
        return heights[0] + max(ground, default=-1) + 1

    def check_generated(self, low: Cell, high: Cell) -> None:
        for position in _chunks_of(low, high):
            self._generated(position)

    def cut(self, low: Cell, high: Cell, ungenerated: Block | None = None) -> Structure:
        """The box between two corners, both included, with the block names of the save's game.

        Land that the game has not generated is refused, unless a block is given to stand for it.
        """
        try:
            size = checked_size([last - first + 1 for first, last in zip(low, high, strict=True)])
        except TooLarge as cause:
            raise InputError(f"That box is too large: {cause}; choose a smaller one.") from None
        cells, numbers = np.zeros(size, np.uint32), {AIR: 0}
        block_entities: list[tuple[Cell, Compound]] = []
        versions = set()
        for position in _chunks_of(low, high):
            chunk = self.chunk(position) if ungenerated else self._generated(position)
            xs, own_xs = _overlap(position[0], low[0], high[0])
            zs, own_zs = _overlap(position[1], low[2], high[2])
            if chunk is None:
                cells[xs, :, zs] = numbers.setdefault(ungenerated or AIR, len(numbers))
                continue
            versions.add(chunk.data_version)
            for height in chunk.sections.keys() & range(low[1] >> 4, (high[1] >> 4) + 1):
                with self._reading(position):
                    indices, palette = chunk.section(height)
                    table = np.array([numbers.setdefault(b, len(numbers)) for b in palette])
                    check_palette_length(len(numbers))
                ys, own_ys = _overlap(height, low[1], high[1])
                cells[xs, ys, zs] = table[indices[own_xs, own_ys, own_zs]]
            block_entities += [
                ((x - low[0], y - low[1], z - low[2]), tags)
                for (x, y, z), tags in chunk.block_entities.items()
            ]
        # The game brings a chunk up to date only when somebody goes there.
        version = max(filter(None, (self.level.data_version, *versions)), default=None)
        palette = list(numbers)
        if version and versions != {version}:
            palette = [block_in(block, release_of(version)) for block in palette]
        land = Structure.from_indices(cells, palette, format="save", data_version=version)
        return with_extras(land, block_entities, [])

    def saved_at(self, low: Cell, high: Cell) -> dict[ChunkPosition, int]:
        """When each chunk of the box was last written, in seconds since 1970; 0 for never."""
        folder = self.regions[self.dimension]
        return {position: region.saved_at(folder, position) for position in _chunks_of(low, high)}

    def stale_chunks(self, low: Cell, high: Cell, moment: float) -> list[ChunkPosition]:
        """The chunks of a box that may lack a change made in it up to `moment`.

        The game never writes an unchanged chunk again. So an older one is current too, once the
        whole world has been saved since, and land nearby shows that saving is switched on.
        """
        times = self.saved_at(low, high)
        whole = read_level(self.folder).saved_at
        nearby = max(region.region_saved_at(self.regions[self.dimension], at) for at in times)
        is_whole = moment < min(whole, nearby) and whole <= time.time() - _WRITE_DELAY
        return [
            position
            for position, when in times.items()
            if when <= moment and not (is_whole and 0 < when < whole - _SAVE_COOLDOWN)
        ]

    def _generated(self, position: ChunkPosition) -> Chunk:
        if chunk := self.chunk(position):
            return chunk
        where = self.dimension.removeprefix("minecraft:").removeprefix("the_")
        raise InputError(
            f"{_land_at(position)} ({where}) is not in {self.folder} yet; "
            f"check the coordinates, or go there in the game and then {HOW_TO_SAVE}."
        )

    @contextmanager
    def _reading(self, position: ChunkPosition) -> Iterator[None]:
        try:
            yield
        except (Damaged, TooLarge) as cause:
            raise InputError(
                f"{_land_at(position)} in {self.folder} cannot be read: {cause}; if the game is "
                "saving, try again, or else leave the world first."
            ) from None


def _chunks_of(low: Cell, high: Cell) -> Iterator[ChunkPosition]:
    xs, zs = (range(low[axis] >> 4, (high[axis] >> 4) + 1) for axis in (0, 2))
    return itertools.product(xs, zs)


def _overlap(number: int, low: int, high: int) -> tuple[slice, slice]:
    """Where the sixteen cells of that number meet low to high: counted from low, and from them."""
    first, end = max(16 * number, low), min(16 * number + 16, high + 1)
    return slice(first - low, end - low), slice(first - 16 * number, end - 16 * number)


def _land_at(position: ChunkPosition) -> str:
    return f"The land at x {16 * position[0] + 8}, z {16 * position[1] + 8}"
