"""Procedures written by hand, as the JSON of a program file."""

from tests.game.scenes import structure_of
from turtlegp.language.program import Program
from turtlegp.language.sized.procedure import Loop, Procedure
from turtlegp.language.tree import Sequence, Value
from turtlegp.language.tree_json import TreeReader, tree_to_json

N, I, J = (["register", number] for number in range(3))  # noqa: E741
MATERIALS = ("minecraft:stone", "minecraft:bricks", "minecraft:oak_planks")


def read(stored):
    return TreeReader(len(MATERIALS)).read(stored)


def loop(count, *steps, counter=None):
    return tree_to_json(
        Loop(read(count), tuple(map(read, steps)), counter and counter[1]).to_tree()
    )


def program_of(body, materials=1):
    """With a one-block example of size 1."""
    block = structure_of((1, 1, 1), {(0, 0, 0): "stone"})
    procedure = Procedure(read(body), (Value(0),) * 3, {1: block})
    return Program(Sequence(()), block, MATERIALS[:materials], supply="chest", procedure=procedure)


SIDEWAYS = ["sequence", "turnRight", "forward", "turnLeft"]
ROW = ["sequence", loop(N, "placeDown", "forward"), loop(N, "back")]
WALL = loop(N, ROW, "up")
LONG_ROW = loop(["subtract", ["multiply", 2, N], 1], "placeDown", "forward")
# Slice by slice, so the turtle has to climb over its work; stone, with bricks on every second
# block of a row and planks along the top.
_BLOCK = [
    "sequence",
    ["if", ["subtract", ["subtract", N, 1], I], ["null"], ["sequence", ["select", 3], "placeDown"]],
    ["if", ["modulo", J, 2], ["null"], ["sequence", ["select", 2], "placeDown"]],
    *(["select", 1], "placeDown", "forward"),
]
_SLICE = loop(N, loop(N, _BLOCK, counter=J), loop(N, "back"), "up", counter=I)
CUBE = loop(N, _SLICE, loop(N, "down"), SIDEWAYS)


def cube(n):
    return {
        (x, y, z): MATERIALS[2 if y == n - 1 else 1 - x % 2]
        for x in range(n)
        for y in range(n)
        for z in range(n)
    }


def names(structure):
    return {cell: block.name for cell, block in structure.blocks()}
