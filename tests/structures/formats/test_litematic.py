import itertools

import numpy as np
import pytest
from hypothesis import given
from litemapy import BlockState, Region

from tests.structures.writers import (
    built,
    litematic,
    random_structure,
    read,
    region,
    row,
    shown,
    snbt,
    structures,
)
from turtlegp.structures.formats import packing, read_structure


@given(structures)
def test_indices_of_any_width_are_unpacked(structure):
    found = read(litematic(region(structure)))
    assert (found.format, found.size) == ("litematic", structure.size)
    assert shown(found) == shown(structure)


def test_batches_join_up(monkeypatch):
    monkeypatch.setattr(packing, "BATCH", 64)
    structure = random_structure((7, 9, 5), 70)
    assert shown(read(litematic(region(structure)))) == shown(structure)


@pytest.mark.parametrize("signs", list(itertools.product((1, -1), repeat=3)))
def test_a_negative_size_moves_the_region_without_flipping_it(signs):
    part = built((2, 3, 4), {(0, 0, 0): "chest", (1, 2, 3): "dirt"})
    low = np.array((-5, 2, 1))
    position = low + np.where(np.array(signs) < 0, np.array(part.size) - 1, 0)
    tags = region(part, position.tolist(), signs)
    tags["TileEntities"] = snbt("[{x:0,y:0,z:0,Items:[{id:'dirt'}]}]")
    found = read(litematic(tags, region(row("stone"), (-6, 0, 0))))
    assert found.size == (3, 5, 5)
    assert shown(found) == {(0, 0, 0): "stone", (1, 2, 1): "chest", (2, 4, 4): "dirt"}
    assert found.contents == {(1, 2, 1): "chest contents"}


def test_in_an_overlap_the_later_block_wins_but_air_does_not():
    first, second = row("stone", "stone", "stone"), row("cave_air", "dirt", "air", "dirt")
    found = read(litematic(region(first), region(second)))
    assert list(shown(found).values()) == ["stone", "dirt", "stone", "dirt"]


def test_a_region_of_no_size_is_ignored():
    empty = region(row("dirt"), (90, 0, 0), signs=(0, 1, 1))
    assert read(litematic(empty, region(row("stone")))).size == (1, 1, 1)


def test_reads_what_litemapy_writes(tmp_path):
    theirs = Region(0, 0, 0, 3, -2, 4)
    theirs[2, -1, 3] = BlockState("minecraft:oak_log", axis="x")
    theirs.as_schematic().save(str(tmp_path / "a.litematic"))
    assert shown(read_structure(tmp_path / "a.litematic")) == {(2, 0, 3): "oak_log[axis=x]"}
