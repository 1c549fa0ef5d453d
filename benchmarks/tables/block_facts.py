"""Stack sizes, and what the game asks of a block's shape, worked out from its collision boxes."""

import itertools
import textwrap
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from benchmarks.tables.source import CREDIT, Source
from turtlegp.game.geometry import FACE_STEPS

FILE = "turtlegp/game/block_facts.txt"
VERSIONS = ("1.20.1", "26.1")  # the later one wins
# The properties that a turtle can decide. The others are taken at their defaults.
KEYS = (
    *("attachment", "axis", "face", "facing", "half"),
    *("hanging", "hinge", "layers", "open", "type"),
)
GRAIN = 32  # samples along an edge
SOLID_SIZE = 0.729  # the game's threshold for the mean side of a shape


def face_of(boxes: list, step: tuple) -> np.ndarray:
    """Which samples of a face the boxes cover."""
    axis = next(axis for axis in range(3) if step[axis])
    depth = 0.9999 if step[axis] > 0 else 0.0001
    covered = np.zeros((GRAIN, GRAIN), bool)
    for box in boxes:
        if box[axis] <= depth <= box[axis + 3]:
            spans = [(max(0, box[a]) * GRAIN, box[a + 3] * GRAIN) for a in range(3) if a != axis]
            covered[*(slice(round(low), round(high)) for low, high in spans)] = True
    return covered


def facts_of(boxes: list) -> list[int]:
    """As `turtlegp.game.facts.Shape` lists them."""
    faces = [face_of(boxes, step) for step in FACE_STEPS]
    middle, inside = slice(GRAIN * 7 // 16, GRAIN * 9 // 16), slice(GRAIN // 8, GRAIN * 7 // 8)
    rim = faces[4].copy()
    rim[inside, inside] = True
    corners = np.array(boxes or [[0] * 6])
    sides = corners[:, 3:].max(axis=0) - corners[:, :3].min(axis=0)
    return [
        sum(int(face.all()) << bit for bit, face in enumerate(faces)),
        sum(int(faces[bit][middle, middle].all()) << bit for bit in (4, 5)),
        int(rim.all()),
        int(sides.mean() >= SOLID_SIZE or sides[1] >= 1),
        int(boxes == [[0, 0, 0, 1, 1, 1]]),
    ]


def table_of(block: dict, collisions: dict) -> dict[str, list[int]]:
    """Facts by state, with only the properties that change them. The default state is first."""
    keys = [state["name"] for state in block["states"]]
    values = [state.get("values", ["true", "false"]) for state in block["states"]]
    states = [dict(zip(keys, row, strict=True)) for row in itertools.product(*values)]
    default = states[block["defaultState"] - block["minStateId"]]
    shapes = collisions["blocks"][block["name"]]
    shapes = shapes if isinstance(shapes, list) else [shapes] * len(states)
    rows = [
        (state, facts_of(collisions["shapes"][str(shape)]))
        for state, shape in sorted(zip(states, shapes, strict=True), key=lambda p: p[0] != default)
        if all(state[key] == default[key] for key in keys if key not in KEYS)
    ]

    def by(kept: list[str]) -> dict[str, list[int]] | None:
        table: dict[str, list[int]] = {}
        for state, facts in rows:
            if table.setdefault(",".join(f"{k}={state[k]}" for k in kept), facts) != facts:
                return None
        return table

    subsets = (itertools.combinations(sorted({*keys} & {*KEYS}), n) for n in range(len(KEYS)))
    return next(table for kept in itertools.chain(*subsets) if (table := by(list(kept))))


def lines(source: Source) -> Iterator[str]:
    tables, stacks = {}, {}
    for version in VERSIONS:
        collisions = source.java(version, "blockCollisionShapes")
        for block in source.java(version, "blocks"):
            rows = table_of(block, collisions).items()
            tables[block["name"]] = tuple(f"{state}:{','.join(map(str, f))}" for state, f in rows)
        # A stack that is too small in one release only wastes a slot in the other.
        for item in source.java(version, "items"):
            stacks[item["name"]] = min(item["stackSize"], stacks.get(item["name"], 64))
    groups = defaultdict(list)
    for name, table in sorted(tables.items()):
        if table != tables["stone"]:
            groups[table].append(name)
    for name, size in sorted(stacks.items()):
        if size < 64:
            groups[f"stack:{size}",].append(name)
    yield CREDIT
    yield "# A paragraph names blocks or items. Words with a colon are their facts, by state."
    for facts, names in groups.items():
        yield ""
        for words in (names, facts):
            yield from textwrap.wrap(" ".join(words), 100)
