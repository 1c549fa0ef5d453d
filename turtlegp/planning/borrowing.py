"""Lifting the ground under the box, where a top half needs the room, and putting it back."""

from collections.abc import Callable, Iterable

from turtlegp.game.geometry import Cell, neighbour, neighbours
from turtlegp.game.states import same_block
from turtlegp.game.support import falls
from turtlegp.game.traits import DIRT, UP, is_plain, is_precious
from turtlegp.planning.changes import Changes
from turtlegp.planning.liquids import is_wet
from turtlegp.site.land import Land
from turtlegp.site.ways import WALL
from turtlegp.structures.block import AIR, Block

STAYS_DOWN = "the ground could not be put back"


def may_borrow(changes: Changes, cell: Cell) -> bool:
    """Whether it is ground right under the box that can be dug and put back."""
    is_under = cell[1] == -1 and changes.site.box.covers(neighbour(cell, UP))
    if not (changes.means.borrow_ground and is_under) or cell in changes.left:
        return False
    block = changes.before.guess(cell)
    is_earth = not block.is_air and (is_plain(block) or falls(block))
    is_dry = not any(is_wet(changes.before[near]) for near in neighbours(cell))
    may_go = not is_precious(block) and changes.toll_of_lifting(_put_back(block)) != WALL
    return is_earth and is_dry and may_go


def borrow(changes: Changes, planned: Land, cells: Iterable[Cell]) -> None:
    for cell in sorted(set(cells) - changes.left.keys()):
        ground = changes.before[cell] = changes.before.guess(cell)
        changes.after[cell], planned[cell] = AIR, _put_back(ground)
        changes.borrowed.add(cell)


def with_a_way_out(changes: Changes, planned: Land, cell: Cell) -> list[Cell] | None:
    """A cell of ground, and a tunnel by which it is put back from the side."""

    def tunnel_to(may_cover: Callable[[Block], bool]) -> list[Cell] | None:
        """The shortest that leads to another tunnel, or to a shaft under such a block."""
        tunnels, seen = [[cell]], {cell}
        for tunnel in tunnels:
            for near in (neighbour(tunnel[-1], side) for side in range(UP)):
                if near in changes.borrowed:
                    return tunnel
                if near not in seen and may_borrow(changes, near):
                    top = neighbour(near, UP)
                    if changes.after[top].is_air and may_cover(planned[top]):
                        return [*tunnel, near]
                    seen.add(near)
                    tunnels.append([*tunnel, near])
        return None

    if cell in changes.borrowed:
        return []
    # The block over the shaft goes in last, so it had better not wait for any other.
    return tunnel_to(lambda top: top.is_air or is_plain(top)) or tunnel_to(
        lambda top: "top" not in (top.get("half"), top.get("type"))
    )


def _put_back(ground: Block) -> Block:
    return DIRT if ground.is_air or same_block(DIRT, ground) else ground
