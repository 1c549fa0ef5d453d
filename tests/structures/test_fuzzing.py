"""Seeded damage to a file of each kind: it is read, or refused in one line, within caps."""

import os
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path
from unittest import mock

import pytest

from tests.structures.saves.writer import COMPRESSIONS, V1_15, chest, meadow, turtle, write_save
from tests.structures.writers import one_of_each, read, shown, unpacked
from turtlegp.errors import InputError
from turtlegp.site.from_save import find_home, site_at
from turtlegp.structures.formats import schem_bytes

needs_caps = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits on a process")
EDGES = [
    b"\0",
    b"\xff",
    b"\x7f\xff\xff\xff",
    b"\x80\0\0\0",
    b"-",
    b"9" * 11,
    b'"',
    b"[",
    b"}",
    b"\\",
]


def under_caps(code, *arguments, seconds=10):
    caps = (
        "import resource\n"
        "resource.setrlimit(resource.RLIMIT_AS, (768 << 20, 768 << 20))\n"
        f"resource.setrlimit(resource.RLIMIT_CPU, ({seconds}, {seconds}))\n"
    )
    return subprocess.run(
        [sys.executable, "-c", caps + code, *arguments],
        capture_output=True,
        text=True,
        cwd=Path(__file__).parents[2],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )


def mutated(data, chance, places=None):
    data = bytearray(data)
    for _ in range(chance.randint(1, 3)):
        at = chance.choice(places or range(len(data)))
        new = chance.choice([chance.randbytes(1), chance.randbytes(1), b"", chance.choice(EDGES)])
        data[at : at + chance.choice([1, len(new), len(new)])] = new
    return bytes(data)


def reads_or_refuses(data):
    try:
        structure = read(data)
    except InputError as error:
        assert "\n" not in str(error)
        return "refused"
    if structure.cells.size < 10_000:
        assert shown(read(schem_bytes(structure))) == shown(structure)
    return "read"


def fuzz_files(rounds, seed=0):
    chance, outcomes = random.Random(seed), Counter()
    for name, file in one_of_each().items():
        data = unpacked(name, file)
        outcomes.update(reads_or_refuses(mutated(data, chance)) for _ in range(rounds))
    return outcomes


def fuzz_regions(folder, rounds, seed=0):
    chance, outcomes = random.Random(seed), Counter()
    blocks = {(5, 64, 5): turtle(id=1, label="a"), (4, 64, 5): chest([("minecraft:stone", 1)])}
    kinds = [{"compression": name} for name in COMPRESSIONS]
    for kind in (*kinds, {"compression": "none", "version": V1_15}):
        write_save(folder, meadow((16, 8, 16)), blocks=blocks, saved_at=1, **kind)
        path = Path(folder, "region/r.0.0.mca")
        data = path.read_bytes()
        # Most of the file is padding and packed blocks, where damage changes little.
        places = [at for at in range(len(data)) if data[at - 4 : at + 4].strip(b"\0\x11\x22\x33")]
        for _ in range(rounds):
            path.write_bytes(mutated(data, chance, [0, 1, 2, 3, *places]))
            try:
                with mock.patch("time.sleep"):
                    site_at(find_home(folder, chance.choice([None, "5,64,5,east"])), (3, 3, 3))
                outcomes["read"] += 1
            except InputError as error:
                assert "\n" not in str(error)
                outcomes["refused"] += 1
    return outcomes


@needs_caps
@pytest.mark.parametrize("call", ["fuzz_files(200)", "fuzz_regions(sys.argv[1], 60)"])
def test_damage_gives_no_traceback_and_no_hang(call, tmp_path):
    code = f"import sys\nfrom tests.structures.test_fuzzing import *\nprint(*sorted({call}))"
    run = under_caps(code, tmp_path, seconds=30)
    assert (run.stderr, run.stdout.split()) == ("", ["read", "refused"])
