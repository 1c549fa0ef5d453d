"""The example targets, and how they are made. `python -m worlds` writes the .schem files anew."""

from collections.abc import Callable
from functools import partial

from turtlegp.structures.structure import Structure
from worlds.cottage import cottage
from worlds.footbridge import footbridge
from worlds.lighthouse import lighthouse
from worlds.pyramid import pyramid
from worlds.shapes import cube, ring, tower, wall

MAKERS: dict[str, Callable[[], Structure]] = {
    **{m.__name__: m for m in (cottage, footbridge, lighthouse, pyramid, ring, wall, cube)},
    **{f"tower-{size}": partial(tower, size) for size in (3, 4, 6)},
}
