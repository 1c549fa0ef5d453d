"""A second opinion on whether a course can be finished, sharing no code with the product.

It reads the .schem itself and plays it tick by tick, with collisions, by trying key presses. The
player never sprints, and must not be hurt: no magma underfoot, no fall of more than three blocks.
"""

import heapq
import math

import nbtlib

HALF, TALL = 0.3, 1.8
SKIN = 1e-7


def read_course(path):
    """Block names by (x, y), in the lane between the two walls. A plate is no obstacle."""
    root = nbtlib.load(path)
    root = root.get("Schematic", root)
    blocks = root.get("Blocks", root)
    data = blocks["Data"] if "Data" in blocks else blocks["BlockData"]
    assert int(root["Length"]) == 3 and len(blocks["Palette"]) < 128  # one byte for each cell
    names = {int(n): state.split("[")[0].split(":")[1] for state, n in blocks["Palette"].items()}
    width = int(root["Width"])
    cells = {
        (i % width, i // width // 3): names[int(n)]
        for i, n in enumerate(data)
        if i // width % 3 == 1
    }
    return {cell: name for cell, name in cells.items() if not name.endswith(("air", "_plate"))}


def collides(course, x, y):
    return any(
        (column, row) in course
        for column in {math.floor(x - HALF + SKIN), math.floor(x + HALF - SKIN)}
        for row in range(math.floor(y + SKIN), math.floor(y + TALL - SKIN) + 1)
    )


def tick(course, state, key, jump):
    """The state one tick later, or None if the player is hurt or has left the course."""
    x, y, vx, vy, grounded, fallen = state
    if jump:
        vy = 0.42
    vx += key * 0.98 * (0.1 if grounded else 0.02)
    friction = 0.91 * (0.6 if grounded else 1)

    new_y, grounded = y + vy, False
    if collides(course, x, new_y):
        grounded = vy < 0
        new_y, vy = (math.ceil(new_y) if grounded else math.floor(new_y + TALL) - TALL), 0
    fallen += max(0, y - new_y)
    new_x = x + vx
    if collides(course, new_x, new_y):
        new_x = math.floor(new_x + HALF) - HALF if vx > 0 else math.ceil(new_x - HALF) + HALF
        vx = 0
    if new_y < 0.5 or (grounded and fallen > 3 + SKIN):
        return None
    if grounded and course.get((math.floor(new_x), new_y - 1)) == "magma_block":
        return None
    return new_x, new_y, vx * friction, (vy - 0.08) * 0.98, grounded, 0 if grounded else fallen


def can_finish(course):
    """Whether some key presses lead from the light blue block to the white one."""
    (start,) = (cell for cell, name in course.items() if name == "light_blue_concrete")
    (goal,) = (cell for cell, name in course.items() if name == "white_concrete")
    frontier = [(0, (start[0] + 0.5, start[1] + 1, 0, -0.0784, True, 0))]
    seen = set()
    while frontier:
        _, state = heapq.heappop(frontier)
        x, y, _, _, grounded, _ = state
        if grounded and (math.floor(x), y - 1) == goal:
            return True
        for jump in (False, True) if grounded else (False,):
            for key in (1, 0, -1):
                if after := tick(course, state, key, jump):
                    x, y, vx, vy, landed, _ = after
                    rough = (round(x * 10), round(y * 8), round(vx * 30), round(vy * 12), landed)
                    if rough not in seen:
                        seen.add(rough)
                        heapq.heappush(frontier, (abs(goal[0] + 0.5 - x), after))
    return False
