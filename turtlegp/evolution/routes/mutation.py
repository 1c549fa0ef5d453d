"""Mutation: cut short stretches out of a route, put their pieces back, and anneal.

Ruin and recreate by strings follows Christiaens and Vanden Berghe, "Slack Induction by String
Removals for Vehicle Routing Problems" (2020).
"""

import math

import numpy as np

from turtlegp.evolution.routes.collisions import collides
from turtlegp.evolution.routes.cutting import is_idle, ruin
from turtlegp.evolution.routes.editor import (
    FIRST,
    Editor,
    cell_at,
    finish_change,
    has_room,
    inside,
    is_barred,
    link,
    piece_in,
    reaches_at,
    set_length,
    set_owner,
    spread_stamps,
)
from turtlegp.evolution.routes.reinsertion import recreate
from turtlegp.kernels import inner_kernel, wide
from turtlegp.planning.poses import (
    ACTIONS,
    ASTERN,
    LEFT,
    after_action,
    distance,
)
from turtlegp.planning.records import NONE
from turtlegp.randomness import below, uniform

_UNAFFORDABLE = 1 << 40
_CHANCE_TO_PASS = 0.4


@inner_kernel
def _walk_gap(editor: Editor, number: int, allowance: float, stream: np.ndarray) -> bool:
    """Fill a gap with single actions, removing early any piece in the way that allows it."""
    ledger, nodes = editor.ledger[0], editor.nodes
    end = nodes[nodes[number].next]
    while has_room(editor):
        node = nodes[number]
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
            if obstacle != NONE and editor.pieces[obstacle].time <= node.stamp:
                obstacle = NONE
            if obstacle != NONE:
                piece = editor.pieces[obstacle]
                if action == ASTERN or not piece.movable or piece.second_half != NONE:
                    continue
                reaches = reaches_at(editor, obstacle, node.stamp, node.trip)
                if not reaches >> (4 * action + heading) & 1:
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
        if editor.nodes[number].linked and not _walk_gap(editor, number, allowance, stream):
            return False
    return ledger.change <= allowance


@inner_kernel
def anneal(editor: Editor, attempts: int, temperature: float, stream: np.ndarray) -> None:
    """Try changes, keeping those that cost less, and dearer ones by Metropolis's rule."""
    ledger = editor.ledger[0]
    for _ in range(attempts):
        centre = FIRST + below(stream, ledger.used - FIRST)
        if not editor.nodes[centre].linked or editor.nodes[centre].pinned:
            continue
        # Where a route does nothing is where most can be gained.
        if not is_idle(editor, centre) and uniform(stream) < _CHANCE_TO_PASS:
            continue
        bearable = -temperature * math.log(1 - uniform(stream))
        # A change that adds an action may still pay, if it relieves a turtle that is late.
        allowance = bearable + uniform(stream) if ledger.swarm else bearable
        ruin(editor, centre, stream)
        keep = (
            recreate(editor, allowance, stream)
            and ledger.change <= allowance
            and _close_gaps(editor, allowance, stream)
        )
        if keep and ledger.swarm:
            keep = ledger.weighted_change <= bearable and not collides(editor)
        finish_change(editor, keep)
        if ledger.crowded and not ledger.swarm:
            spread_stamps(editor)
