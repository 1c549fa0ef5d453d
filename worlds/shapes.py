"""Small regular shapes: three for the engines that evolve trees, and a tower for `generalise`.

The first three have spare air, since those engines keep the turtle inside the box.
"""

from turtlegp.structures.structure import Structure
from worlds.canvas import Canvas, Places


def _square(canvas: Canvas, block: str, side: int, y: Places) -> None:
    canvas.put(block, range(side), y, (0, side - 1))
    canvas.put(block, (0, side - 1), y, range(side))


def ring() -> Structure:
    canvas = Canvas()
    _square(canvas, "cobblestone", 8, 1)
    return canvas.structure(spare=1)


def wall() -> Structure:
    canvas = Canvas()
    canvas.put("cobblestone", range(8), range(4), 1)
    return canvas.structure(spare=1)


def cube() -> Structure:
    canvas = Canvas()
    canvas.put("cobblestone", range(1, 5), range(4), range(1, 5))
    return canvas.structure(spare=1)


def tower(size: int) -> Structure:
    """Hollow and twice as high as it is wide, with a rim of brick."""
    canvas = Canvas()
    _square(canvas, "cobblestone", size, range(2 * size - 1))
    _square(canvas, "bricks", size, 2 * size - 1)
    return canvas.structure()
