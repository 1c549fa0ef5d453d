"""Annealing one region: load it into an editor, mutate it, and return the changes."""

from collections.abc import Callable

import numpy as np

from turtlegp.evolution.routes.editor import spread_stamps
from turtlegp.evolution.routes.ledger import (
    CELL,
    FIRST,
    LEDGER,
    NEARBY,
    NODE,
    Editor,
    cell_at,
    counter_of,
    inside,
)
from turtlegp.evolution.routes.mutation import anneal
from turtlegp.evolution.routes.regions import Mutant, Region
from turtlegp.evolution.routes.selections import after_node
from turtlegp.evolution.routes.stock import Stock
from turtlegp.evolution.routes.windows import find_watchers
from turtlegp.kernels import kernel, wide
from turtlegp.planning.poses import STEP
from turtlegp.planning.records import NONE, STEP_RECORD
from turtlegp.site.grids import sparse_zeros

_FACE_BITS = 1 << np.arange(6)


def mutate_region(
    region: Region,
    attempts: int,
    temperature: float,
    stream: np.ndarray,
    must_hurry: Callable[[], bool],
) -> Mutant:
    attempts = 0 if must_hurry() else attempts
    arrays = region.pieces, region.legality, region.stock, region.barred
    editor = empty_editor(region.low, region.high, len(region.steps), *arrays)
    steps = np.zeros(len(editor.nodes), STEP_RECORD)
    step_places = np.empty((len(editor.nodes), 2), np.int32)
    owner_places = np.empty((len(editor.pieces), 2), np.int32)
    load_steps(editor, region.steps, region.step_numbers, region.pinned, region.trips)
    count = _anneal_and_list(
        editor, attempts, temperature, stream.copy(), steps, step_places, owner_places
    )
    movable = region.pieces["movable"]
    return Mutant(
        region.step_numbers[~region.pinned],
        steps[:count],
        step_places[:count],
        region.piece_numbers[movable],
        owner_places[movable],
    )


def empty_editor(
    low: np.ndarray,
    high: np.ndarray,
    steps: int,
    pieces: np.ndarray,
    legality: np.ndarray,
    stock: Stock,
    barred: np.ndarray,
) -> Editor:
    shape = high - low + 7
    ledger = np.zeros(1, LEDGER)
    ledger["low"], ledger["high"] = low, high
    strides = shape[1] * shape[2], shape[2], 1
    ledger["strides"], ledger["nearby"] = STEP @ strides, NEARBY @ strides
    ledger["limited"], ledger["fine"] = len(stock.free_slots) > 0, stock.fine
    ledger["overdraft"] = stock.overdraft
    ledger["mixed"] = len(stock.stack_sizes) > 1
    is_barred = sparse_zeros(shape, np.bool_)
    is_barred[*(barred - low + 3).T] = True
    return Editor(
        np.zeros(steps * 3 // 2 + 512, NODE),
        _with_summaries(pieces, legality),
        sparse_zeros([shape.prod()], CELL),
        is_barred.reshape(-1),
        # Arrays that a cluster hands over may be read-only, which would compile a second kernel.
        legality.copy(),
        stock.items.copy(),
        stock.free_slots.copy(),
        stock.rents.copy(),
        np.log2(stock.stack_sizes).astype(np.int64),
        ledger,
    )


def _with_summaries(pieces: np.ndarray, legality: np.ndarray) -> np.ndarray:
    """A copy, with what each piece's table comes to."""
    pieces, tables = pieces.copy(), pieces["table"]
    pieces["reaches"] = np.bitwise_or.reduce(legality, axis=1)[tables]
    pieces["freedom"] = np.bitwise_count(pieces["reaches"])
    with_a_face_changed = legality[:, np.arange(64) ^ _FACE_BITS[:, None]]
    pieces["minds"] = ((with_a_face_changed != legality[:, None]).any(axis=2) @ _FACE_BITS)[tables]
    return pieces


@kernel
def load_steps(
    editor: Editor, steps: np.ndarray, numbers: np.ndarray, pinned: np.ndarray, trips: np.ndarray
) -> None:
    """Fill an empty editor: a node for each step, the spare nodes, the cells and the kin."""
    ledger, nodes, cells = editor.ledger[0], editor.nodes, editor.cells
    for index in range(len(steps)):
        step, node = steps[index], nodes[FIRST + index]
        node.x, node.y, node.z, node.heading = step.x, step.y, step.z, step.heading
        node.previous, node.next = index, FIRST + index + 1 if index + 1 < len(steps) else 0
        node.chest = step.chest
        node.length, node.trip, node.origin = 1, trips[index], numbers[index]
        node.pinned, node.linked, node.cell, node.weight = pinned[index], True, NONE, 1
        if inside(editor, node.x, node.y, node.z):
            node.cell = cell_at(editor, node.x, node.y, node.z)
            node.next_visit, cells[node.cell].visit = cells[node.cell].visit, FIRST + index
            previous = nodes[index]
            previous.open = (
                index > 0 and previous.cell != NONE and previous.origin + 1 == node.origin
            )
    ledger.used = ledger.spare = FIRST + len(steps)
    ledger.spare_count = len(nodes) - ledger.used
    for number in range(ledger.used, len(nodes)):
        nodes[number].next = number + 1
    lasts = np.zeros(len(editor.stack_bits), np.int32)  # of each material
    for number in range(len(editor.pieces)):
        lasts[editor.pieces[number].material] = number
    for number in range(len(editor.pieces)):
        piece = editor.pieces[number]
        piece.kin[0] = lasts[piece.material]
        editor.pieces[piece.kin[0]].kin[1] = lasts[piece.material] = number
        piece.owner += FIRST
        nodes[piece.owner].materials += counter_of(editor, number)
        find_watchers(editor, number)
        if not piece.follows:
            cell = cell_at(editor, piece.x, piece.y, piece.z)
            cells[cell].piece_plus_one = number + 1
            if piece.second_half != NONE and not piece.trampled:
                cells[cell + ledger.strides[piece.second_half]].piece_plus_one = number + 1
    for number in range(FIRST, ledger.used):
        node = nodes[number]
        node.in_hand, node.selections = after_node(nodes[number - 1].in_hand, node.materials)


@kernel
def _anneal_and_list(
    editor: Editor,
    attempts: int,
    temperature: float,
    stream: np.ndarray,
    steps: np.ndarray,
    step_places: np.ndarray,
    owner_places: np.ndarray,
) -> int:
    """Write the unpinned steps and the places of them and of the owners; return the count."""
    spread_stamps(editor)
    anneal(editor, attempts, temperature, stream)
    number, count, anchor, offset = wide(FIRST), 0, 0, 0
    while number:
        node = editor.nodes[number]
        if node.pinned:
            anchor, offset = node.origin, 0
        else:
            offset += 1
            step = steps[count]
            step.x, step.y, step.z, step.heading = node.x, node.y, node.z, node.heading
            step_places[count, 0], step_places[count, 1] = anchor, offset
            count += 1
        node.origin, node.length = anchor, offset
        number = node.next
    for number in range(len(editor.pieces)):
        owner = editor.nodes[editor.pieces[number].owner]
        owner_places[number, 0], owner_places[number, 1] = owner.origin, owner.length
    return count
