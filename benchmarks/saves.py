"""Reading a 100-cube from a save and from one ten times as large, and checking it cell for cell.

pip install anvil-parser2
python -m benchmarks.saves ../shared/saves
"""

import argparse
import itertools
import shutil
import tempfile
import time
import tracemalloc
from pathlib import Path

import anvil
import numpy as np

from turtlegp.structures.block import AIR, Block
from turtlegp.structures.saves import Save, open_save, region

SIDE = 100


def largest_square(save: Save) -> tuple[int, int, int]:
    """The corner and side, up to 100, of a square of finished chunks."""
    saved = region.saved_chunks(save.regions[save.dimension])
    finished = {position for _, position in saved if save.chunk(position)}
    return next(
        (16 * x, 16 * z, min(16 * chunks, SIDE))
        for chunks in range(7, 0, -1)
        for x, z in sorted(finished)
        if finished.issuperset(itertools.product(range(x, x + chunks), range(z, z + chunks)))
    )


def costs(folders: list[Path], low, high) -> list[str]:
    """The best CPU time of nine, taken in turns, and the peak of memory."""
    times, peaks = np.empty((9, len(folders))), []
    for repeat, number in np.ndindex(times.shape):
        start = time.process_time()
        open_save(folders[number]).cut(low, high)
        times[repeat, number] = time.process_time() - start
    for folder in folders:
        tracemalloc.start()
        open_save(folder).cut(low, high)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    best = zip(times.min(axis=0), peaks, strict=True)
    return [f"{1000 * seconds:.0f} ms and {peak / 2**20:.1f} MiB" for seconds, peak in best]


def differing_cells(file: Path, ours, low) -> int:
    theirs, numbers = anvil.Region.from_file(str(file)), {b: n for n, b in enumerate(ours.palette)}
    cells, known = np.full([-(-side // 16) * 16 for side in ours.size], -1), {}
    for i, k in np.ndindex(cells.shape[0] // 16, cells.shape[2] // 16):
        chunk = theirs.get_chunk(low[0] // 16 + i, low[2] // 16 + k)
        for j in range(cells.shape[1] // 16):
            found = []
            for block in chunk.stream_blocks(section=j):
                properties = tuple((key, str(value)) for key, value in block.properties.items())
                if (key := (block.name(), properties)) not in known:
                    state = Block.of(key[0], **dict(properties))
                    known[key] = numbers.get(AIR if state.is_air else state, -1)
                found.append(known[key])
            section = np.reshape(found, (16, 16, 16)).transpose(2, 0, 1)
            cells[16 * i : 16 * i + 16, 16 * j : 16 * j + 16, 16 * k : 16 * k + 16] = section
    return np.count_nonzero(cells[tuple(map(slice, ours.size))] != ours.cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("saves", type=Path, help="a folder of saves with one region file each")
    for file in sorted(parser.parse_args().saves.glob("*/region/*.mca")):
        save = open_save(file)
        x, z, side = largest_square(save)
        low, high = (x, 0, z), (x + side - 1, SIDE - 1, z + side - 1)
        ours = save.cut(low, high)
        with tempfile.TemporaryDirectory() as larger:
            (regions := Path(larger, "region")).mkdir()
            for name in (file.name, *(f"r.{number}.9.mca" for number in range(9))):
                shutil.copyfile(file, regions / name)
            small, large = costs([save.folder, regions], low, high)
            print(
                f"{save.folder.name}: {side} x {SIDE} x {side}, {ours.block_count:,} blocks, "
                f"{small}; ten times as large, {large}; "
                f"{differing_cells(file, ours, low)} cells differ"
            )


if __name__ == "__main__":
    main()
