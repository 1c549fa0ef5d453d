"""The second half of a mutation: give each orphan the cheapest legal place and pose."""

import numpy as np

from turtlegp.evolution.routes.cutting import is_cleared, open_length
from turtlegp.evolution.routes.detours import at_most, first_reach, only, ways_from, without
from turtlegp.evolution.routes.editor import link, set_gap, set_owner
from turtlegp.evolution.routes.ledger import (
    MAX_OFFERS,
    NEARBY,
    Editor,
    cell_at,
    contents,
    counter_of,
    has_room,
    inside,
    is_barred,
    node_at,
    offset_to,
    piece_at,
    piece_in,
    stamp_after,
)
from turtlegp.evolution.routes.stock import price_of_carrying
from turtlegp.evolution.routes.windows import reaches_at, window
from turtlegp.kernels import inlined_kernel, inner_kernel, wide
from turtlegp.planning.poses import REACH_FACE, distance
from turtlegp.planning.records import NONE
from turtlegp.randomness import below, uniform

# In actions. Among poses of equal cost, prefer those that serve other orphans and make none.
_PRICE_OF_NO_COMPANY = 0.16
_PRICE_OF_OWNED_COMPANY = 0.12
_PRICE_OF_A_NEW_ORPHAN = 0.4
_PRICE_NOISE = 0.12
_WORTH_OF_THE_SAME_MATERIAL = 0.75  # for an adopter, against noise of up to a half
_FAIR_FEE = 1.5  # for an adopter's load, above which a detour on another trip is weighed too
_FINISHED_LINKS_FROM = 4  # they are searched only for a detour that costs this much in any gap
_LONGEST_DETOUR = 24
_CHANCE_TO_SHUFFLE = 0.4
_RANKS_FOR_A_REACH = 15  # among 256: orphans with few reaches go first


@inlined_kernel
def _adopter(editor: Editor, piece: int, earliest: int, latest: int, stream: np.ndarray) -> int:
    """A node that can remove an orphan as it is, or NONE."""
    orphan, strides = piece_at(editor, piece), editor.ledger[0].strides
    cell, counter = cell_at(editor, orphan.x, orphan.y, orphan.z), counter_of(editor, piece)
    best, best_rank = NONE, -np.inf
    for face in range(6):
        visit = wide(contents(editor, cell - strides[face]).visit)
        while visit:
            node = node_at(editor, visit)
            reach = node.heading + 4 * max(face - 3, 0)
            may_do = (face >= 4) | (node.heading == face)
            may_do &= (earliest <= node.stamp) & (node.stamp < latest) & (not node.chest)
            if may_do and reaches_at(editor, piece, node.stamp, node.trip) >> reach & 1:
                alike = int(node.in_hand & counter != 0)
                alike += node_at(editor, node.next).materials & 3 * counter != 0
                rank = _WORTH_OF_THE_SAME_MATERIAL * alike + uniform(stream) / 2
                rank -= price_of_carrying(editor, piece, wide(node.trip), wide(1))
                if rank > best_rank:
                    best, best_rank = visit, rank
            visit = node.next_visit
    return best


@inlined_kernel
def _offer(
    editor: Editor, piece: int, number: int, times: tuple[int, int], most: int, count: int
) -> int:
    """Add the link after a node to the ledger's offers, if it may cost `most` or less.

    An offer is the node, the actions that every reach adds, and the lanes with the rest.
    """
    orphan, start = piece_at(editor, piece), node_at(editor, number)
    end, stamp = node_at(editor, start.next), stamp_after(editor, number)
    x, y, z = orphan.x, orphan.y, orphan.z
    there, lanes = ways_from(start.x - x, start.y - y, start.z - z, start.heading)
    onward, more = ways_from(end.x - x, end.y - y, end.z - z, end.heading)
    base, lanes = there + onward - start.length, lanes + more
    if (at_most(lanes, most - base) != 0) & (times[0] <= stamp) & (stamp < times[1]):
        offers = editor.ledger[0].offers
        offers[count, 0], offers[count, 1] = number, base
        offers[count, 2] = only(lanes, reaches_at(editor, piece, stamp, start.trip))
        return min(count + 1, MAX_OFFERS - 1)
    return count


@inner_kernel
def _offer_finished_links(
    editor: Editor, piece: int, times: tuple[int, int], most: int, count: int
) -> int:
    orphan = piece_at(editor, piece)
    cell = cell_at(editor, orphan.x, orphan.y, orphan.z)
    for near in range(len(NEARBY)):
        visit = wide(contents(editor, cell + editor.ledger[0].nearby[near]).visit)
        while visit:
            if node_at(editor, visit).open:
                count = _offer(editor, piece, visit, times, most, count)
            visit = node_at(editor, visit).next_visit
    return count


@inlined_kernel
def _price(editor: Editor, piece: int, number: int, reach: int, most: int) -> float:
    """Of a new node after this one, or infinity."""
    start, strides = node_at(editor, number), editor.ledger[0].strides
    end, heading = node_at(editor, start.next), reach & 3
    x, y, z = offset_to(editor, piece, REACH_FACE[np.uint64(reach)])
    cell, price = cell_at(editor, x, y, z), 0.0
    occupant, is_free = piece_in(editor, cell), True
    if occupant != NONE:
        other = piece_at(editor, occupant)
        is_free = other.owner != NONE and other.time <= start.stamp
        if not (is_free or other.movable):
            return np.inf
        price = 0.0 if is_free or other.owner == NONE else _PRICE_OF_A_NEW_ORPHAN
    there = distance(x - start.x, y - start.y, z - start.z, start.heading, heading, is_free)
    is_open = is_cleared(editor, end.cell)
    onward = distance(end.x - x, end.y - y, end.z - z, heading, end.heading, is_open)
    added = there + onward - start.length
    if added > most or not (there and onward and inside(editor, x, y, z)):
        return np.inf
    if is_barred(editor, cell, start.stamp):
        return np.inf
    for side in range(3):
        own = 4 * side + heading
        company = piece_in(editor, cell + strides[np.uint64(REACH_FACE[own])])
        if company == NONE or not piece_at(editor, company).reaches >> own & 1:
            price += _PRICE_OF_NO_COMPANY
        elif piece_at(editor, company).owner != NONE:
            price += _PRICE_OF_OWNED_COMPANY
    return price + added + price_of_carrying(editor, piece, wide(start.trip), wide(1))


@inlined_kernel
def _cheapest_detour(
    editor: Editor, piece: int, times: tuple[int, int], most: int, stream: np.ndarray
) -> tuple[int, int, float]:
    """After which node to add one for an orphan, or NONE; its reach; and its price."""
    ledger = editor.ledger[0]
    offers, count = ledger.offers, wide(0)
    for index in range(ledger.gap_count):
        if node_at(editor, ledger.gaps[index]).linked:
            count = _offer(editor, piece, ledger.gaps[index], times, most, count)
    before, best, best_price = wide(NONE), wide(NONE), np.inf
    # Each action changes the parity of a pose, so a detour adds an even number.
    for actions in range(0, min(most, _LONGEST_DETOUR) + 1, 2):
        if actions == _FINISHED_LINKS_FROM:
            count = _offer_finished_links(editor, piece, times, most, count)
        for index in range(count):
            marks = at_most(offers[index, 2], actions - offers[index, 1])
            offers[index, 2] = without(offers[index, 2], marks)
            while marks:
                reach, marks = first_reach(marks), marks & (marks - 1)
                price = _price(editor, piece, offers[index, 0], reach, most)
                price += _PRICE_NOISE * uniform(stream)
                if price < best_price:
                    before, best, best_price = offers[index, 0], reach, price
        if best_price < actions + 2:
            break
    return before, best, best_price


@inlined_kernel
def _place_orphan(editor: Editor, piece: int, allowance: float, stream: np.ndarray) -> bool:
    """Give an orphan to a node that reaches it, or to a new one. False if that costs too much."""
    ledger, times = editor.ledger[0], window(editor, piece)
    adopter, fee = _adopter(editor, piece, times[0], times[1], stream), np.inf
    if adopter != NONE:
        fee = price_of_carrying(editor, piece, wide(node_at(editor, adopter).trip), wide(1))
    before, reach, price = wide(NONE), wide(NONE), np.inf
    if fee > _FAIR_FEE:
        most = int(min(allowance - ledger.change, fee))
        before, reach, price = _cheapest_detour(editor, piece, times, most, stream)
    if fee + 2 * _PRICE_OF_NO_COMPANY < price:
        set_owner(editor, piece, adopter)
        return True
    if before == NONE:
        return False

    x, y, z = offset_to(editor, piece, REACH_FACE[reach])
    stamp = stamp_after(editor, before)
    if stamp - node_at(editor, before).stamp < 4:
        ledger.crowded = True
        return False
    added = link(editor, before, x, y, z, reach & 3, stamp)
    set_owner(editor, piece, added)
    occupant = piece_in(editor, node_at(editor, added).cell)
    if occupant != NONE:
        other = piece_at(editor, occupant)
        if other.owner != NONE and other.time >= stamp:
            set_owner(editor, occupant, wide(NONE))
    for number in (before, added):
        set_gap(editor, number, open_length(editor, number))
    return True


@inner_kernel
def _sort_orphans(editor: Editor, stream: np.ndarray) -> None:
    """Along the route, against it or at random, but those with few reaches more to the end."""
    ledger = editor.ledger[0]
    orphans, ranks, count = ledger.orphans, ledger.ranks, ledger.orphan_count
    is_shuffled, way = uniform(stream) < _CHANCE_TO_SHUFFLE, 2 * below(stream, 2) - 1
    for index in range(count):
        number, place = orphans[index], index
        rank = below(stream, 256) if is_shuffled else way * index * 256 // count
        rank -= _RANKS_FOR_A_REACH * wide(piece_at(editor, number).freedom)
        while place and ranks[place - 1] > rank:
            ranks[place], orphans[place] = ranks[place - 1], orphans[place - 1]
            place -= 1
        ranks[place], orphans[place] = rank, number


@inner_kernel
def recreate(editor: Editor, allowance: float, stream: np.ndarray) -> bool:
    """Find all orphans an owner, while the change in cost stays within the allowance."""
    ledger = editor.ledger[0]
    _sort_orphans(editor, stream)
    while ledger.orphan_count:
        if ledger.change > allowance or not has_room(editor):
            return False
        ledger.orphan_count -= 1
        if not _place_orphan(editor, ledger.orphans[ledger.orphan_count], allowance, stream):
            return False
    return True
