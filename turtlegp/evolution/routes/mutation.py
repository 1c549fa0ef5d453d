"""Mutation: cut short stretches out of a route, put their pieces back, and anneal.

Ruin and recreate by strings follows Christiaens and Vanden Berghe, "Slack Induction by String
Removals for Vehicle Routing Problems" (2020).
"""

import math

import numpy as np

from turtlegp.evolution.routes.collisions import collides
from turtlegp.evolution.routes.cutting import ruin
from turtlegp.evolution.routes.editor import (
    finish_change,
    link,
    set_length,
    set_owner,
    spread_stamps,
)
from turtlegp.evolution.routes.ledger import (
    FIRST,
    Editor,
    cell_at,
    has_room,
    inside,
    is_barred,
    node_at,
    piece_at,
    piece_in,
)
from turtlegp.evolution.routes.reinsertion import recreate
from turtlegp.evolution.routes.selections import recount
from turtlegp.evolution.routes.windows import reaches_at, window
from turtlegp.kernels import inner_kernel, wide
from turtlegp.planning.poses import ACTIONS, ASTERN, LEFT, after_action, distance
from turtlegp.planning.records import NONE
from turtlegp.randomness import below, uniform

_UNAFFORDABLE = 1 << 40


@inner_kernel
def _walk_gap(editor: Editor, number: int, allowance: float, stream: np.ndarray) -> bool:
    """Fill a gap with single actions, removing early any piece in the way that allows it."""
    ledger = editor.ledger[0]
    end = node_at(editor, node_at(editor, number).next)
    while has_room(editor):
        node = node_at(editor, number)
        best, best_price, best_obstacle = NONE, _UNAFFORDABLE, NONE
        for action in range(ACTIONS):
            x, y, z, heading = after_action(node.x, node.y, node.z, wide(node.heading), action)
            left = distance(end.x - x, end.y - y, end.z - z, heading, end.heading, True)
            if left << 8 >= best_price or not inside(editor, x, y, z):
                continue
            cell = cell_at(editor, x, y, z)
            if is_barred(editor, cell, node.stamp):
                continue
            obstacle = NONE if action >= LEFT else piece_in(editor, cell)
            if obstacle != NONE and piece_at(editor, obstacle).time <= node.stamp:
                obstacle = NONE
            if obstacle != NONE:
                piece = piece_at(editor, obstacle)
                if node.chest or action == ASTERN or not piece.movable or piece.second_half != NONE:
                    continue
                earliest, latest = window(editor, obstacle)
                reaches = reaches_at(editor, obstacle, node.stamp, node.trip)
                if not (earliest <= node.stamp < latest and reaches >> (4 * action + heading) & 1):
                    continue
            # A way that needs no backing cannot be blocked by a plain piece.
            onward = distance(end.x - x, end.y - y, end.z - z, heading, end.heading, False)
            price = (left << 8) + (128 if onward > left else 0) + below(stream, 128)
            if price < best_price:
                best, best_price, best_obstacle = action, price, obstacle
        left = best_price >> 8
        if best == NONE or ledger.change + left + 1 - node.length > allowance:
            return False
        if best_obstacle != NONE:
            set_owner(editor, best_obstacle, number)
        set_length(editor, number, 1)
        if left == 0:
            return True
        room = (end.stamp - node.stamp) // (left + 1)
        if room < 4:
            ledger.crowded = True
            return False
        x, y, z, heading = after_action(node.x, node.y, node.z, wide(node.heading), best)
        number = link(editor, number, x, y, z, heading, node.stamp + room)
        set_length(editor, number, left)
    return False


@inner_kernel
def _close_gaps(editor: Editor, allowance: float, stream: np.ndarray) -> bool:
    ledger = editor.ledger[0]
    for index in range(ledger.gap_count):
        number = ledger.gaps[index]
        if node_at(editor, number).linked and not _walk_gap(editor, number, allowance, stream):
            return False
    return ledger.change <= allowance


@inner_kernel
def anneal(editor: Editor, attempts: int, temperature: float, stream: np.ndarray) -> None:
    """Try changes, keeping those that cost less, and dearer ones by Metropolis's rule."""
    ledger = editor.ledger[0]
    for _ in range(attempts):
        centre = FIRST + below(stream, ledger.used - FIRST)
        if not node_at(editor, centre).linked or node_at(editor, centre).pinned:
            continue
        bearable = -temperature * math.log(1 - uniform(stream))
        # A change that adds an action may still pay, if it relieves a turtle that is late.
        allowance = bearable + uniform(stream) if ledger.swarm else bearable
        ruin(editor, centre, stream)
        keep = (
            recreate(editor, allowance, stream)
            and ledger.change <= allowance
            and _close_gaps(editor, allowance, stream)
            and (not ledger.mixed or recount(editor))
            and ledger.weighted_change <= bearable
            and not (ledger.swarm and collides(editor))
        )
        finish_change(editor, keep)
        if ledger.crowded and not ledger.swarm:
            spread_stamps(editor)
