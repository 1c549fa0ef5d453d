"""Where a swarm's turtles stand at first."""

from turtlegp.errors import InputError
from turtlegp.game.geometry import Cell, neighbour
from turtlegp.game.traits import UP, is_liquid, is_replaceable
from turtlegp.site.site import MAX_TURTLES, UNKNOWN, Site
from turtlegp.structures.block import AIR


def rows_for(site: Site, turtles: int) -> list[Site]:
    """The site with each row worth trying: to the right of home, and then to its left.

    A row to the right is nearer to the work, but it stands where a door may have to be placed from.
    """
    if not 1 <= turtles <= MAX_TURTLES:
        raise InputError(f"--turtles is {turtles}; give 1 to {MAX_TURTLES}.")
    if turtles in (1, len(site.homes)):
        return [site]
    right, left = (_room(site, step, turtles - 1) for step in (1, -1))
    if right + left < turtles - 1:
        raise InputError(
            f"A row of {turtles} turtles does not fit: there is room for {1 + right + left} side "
            "by side, each with air above it; level more ground beside the turtle, or use fewer."
        )
    rows = []
    for on_the_left in dict.fromkeys((turtles - 1 - right, left)):
        row = site.with_row(turtles, on_the_left)
        # The player who sets the row up clears its cells, and sees to the way out.
        cells = [home.cell for home in row.homes]
        cells += [above for cell in cells if site[above := neighbour(cell, UP)] == UNKNOWN]
        rows.append(row.with_blocks({cell: AIR for cell in cells if not site[cell].is_air}))
    return rows


def _room(site: Site, step: int, most: int) -> int:
    x, y, z = site.home.cell
    for count in range(most):
        cell = x, y, z + step * (count + 1)
        above = site[neighbour(cell, UP)]
        if not (_is_vacant(site, cell) and (above.is_air or above == UNKNOWN)):
            return count
    return most


def _is_vacant(site: Site, cell: Cell) -> bool:
    block = site[cell]
    if site.box.covers(cell) or cell in site.storage or is_liquid(block):
        return False
    return (
        block == UNKNOWN or is_replaceable(block) or block.name.startswith("computercraft:turtle")
    )
