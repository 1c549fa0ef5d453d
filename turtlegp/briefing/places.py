"""Places in words: as F3 and the compass show them, wherever the site's location is known."""

from turtlegp.game.geometry import HEADING_NAMES, Cell, Pose
from turtlegp.site.bounds import Bounds
from turtlegp.site.location import OVERWORLD
from turtlegp.site.site import Site
from turtlegp.structures.block import Block
from turtlegp.structures.turning import turned_block

_CHUNK = 16
_CHUNKS_A_SIDE = 16  # the game refuses a /forceload of over 256 chunks


def cell_text(site: Site, cell: Cell) -> str:
    if site.location is None:
        return str(tuple(cell))
    return " ".join(map(str, site.location.to_world(cell)))


def pose_text(site: Site, pose: Pose) -> str:
    heading = site.location.pose_in_world(pose).heading if site.location else pose.heading
    return f"{cell_text(site, pose.cell)}, facing {HEADING_NAMES[heading]}"


def block_text(site: Site, block: Block) -> str:
    return str(_by_compass(site, block)).removeprefix("minecraft:")


def contrast_text(site: Site, found: Block, wanted: Block) -> str:
    """With only what tells the two apart."""
    found, wanted = _by_compass(site, found), _by_compass(site, wanted)
    states = wanted.properties if found.name == wanted.name else ()
    keys = [key for key, value in states if found.get(key) != value]
    one, other = (
        str(Block(block.name, tuple(pair for pair in block.properties if pair[0] in keys)))
        for block in (found, wanted)
    )
    return f"{one}, not {other}".replace("minecraft:", "")


def _by_compass(site: Site, block: Block) -> Block:
    return turned_block(block, site.location.turns) if site.location else block


def box_text(site: Site) -> str:
    if site.location:
        low, high = (" ".join(map(str, c)) for c in site.location.bounds_in_world(site.box))
        return f"the box from {low} to {high}"
    length, height, width = site.size
    ahead, up, right = site.offset
    ways = ((ahead + 1, "ahead", "back"), (up, "up", "down"), (right, "right", "left"))
    start = ", ".join(f"{abs(by)} {more if by > 0 else less}" for by, more, less in ways if by)
    start = f"{start} from" if any(site.offset) else "in front of"
    return (
        f"a box {length} long, {width} wide and {height} high "
        f"that starts {start} the turtle and extends to its right"
    )


def location_lines(site: Site, from_chest: bool = False) -> list[str]:
    """Where to stand the turtles, and how to keep them working, as far as that is known."""
    if site.location is None:
        return _row_lines(site, from_chest)
    chest = f", with its chest at {cell_text(site, site.storage[0])}" if site.storage else ""
    return [
        f"The turtle starts at {pose_text(site, site.home)}{chest}.",
        *_row_lines(site, from_chest),
        f"The build fills {box_text(site)}.",
        "To keep the turtle working while you are away, type in the game:",
        *(f"    {command}" for command in forceload_commands(site)),
    ]


def _row_lines(site: Site, from_chest: bool) -> list[str]:
    right = sum(home.z > site.home.z for home in site.homes)
    sides = {"right": right, "left": len(site.homes) - 1 - right}
    row = " and ".join(f"{count} to its {side}" for side, count in sides.items() if count)
    if not row:
        return []
    if from_chest:
        return [
            "Put the other turtles, a disk drive and a floppy disk in the chest. Leave two blocks "
            f"free above the turtle, and room for the row: {row}."
        ]
    return [f"Stand the other turtles beside the one at the chest, facing the same way: {row}."]


def forceload_commands(site: Site) -> list[str]:
    if site.location is None:
        return []
    used = Bounds.around([*site.work_area, *site.storage])
    (west, _, north), (east, _, south) = site.location.bounds_in_world(used)
    dimension = site.location.dimension
    there = "" if dimension == OVERWORLD else f"execute in {dimension} run "
    return [
        f"/{there}forceload add {x1} {z1} {x2} {z2}"
        for x1, x2 in _spans(west, east)
        for z1, z2 in _spans(north, south)
    ]


def _spans(first: int, last: int) -> list[tuple[int, int]]:
    step = _CHUNK * _CHUNKS_A_SIDE
    starts = range(first - first % _CHUNK, last + 1, step)
    return [(max(start, first), min(start + step - 1, last)) for start in starts]
