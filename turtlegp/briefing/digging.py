"""What a program will dig, and where. A player is told this before it runs."""

from collections import Counter
from collections.abc import Iterable

from turtlegp.briefing.places import box_text
from turtlegp.language.prediction import Prediction
from turtlegp.language.program import Program
from turtlegp.planning.banks import hanging_sand
from turtlegp.site.land import Land
from turtlegp.site.site import UNKNOWN
from turtlegp.structures.block import Block

_KINDS_NAMED = 6
_WAKING_REACH = 2  # bared dirt grows grass, which is a change to the blocks beside it too


def digging_lines(program: Program, prediction: Prediction) -> list[str]:
    site = program.site
    known = {cell: block for cell, block in prediction.dug.items() if block != UNKNOWN}
    inside = [block for cell, block in known.items() if site.box.covers(cell)]
    outside = [block for cell, block in known.items() if not site.box.covers(cell)]
    lines = []
    if inside:
        lines.append(f"It will dig {_counted(inside)}, in {box_text(site)}.")
    if program.clear:
        if inside:
            what = "It may dig anything else in its way there"
        elif UNKNOWN in site.cut(site.box).state_counts():
            what = f"It will dig out whatever it finds in {box_text(site)}"
        else:
            what = f"It may dig anything in its way in {box_text(site)}"
        tool = "" if prediction.digs else ", and needs a pickaxe and more time for what it digs"
        lines.append(f"{what}. It spares containers and computers{tool}.")
    if outside:
        lines.append(f"Outside the box it lifts and puts back {_counted(outside)}.")
    if not lines and prediction.digs:
        lines.append(
            f"It digs only blocks that it has placed itself, in or beside {box_text(site)}."
        )
    if site.land and (loose := [site[cell] for cell in hanging_sand(Land(site), _WAKING_REACH)]):
        lines.append(f"Near the box, {_counted(loose)} hanging in the air may fall.")
    return lines


def _counted(blocks: Iterable[Block]) -> str:
    kinds = Counter(block.name.removeprefix("minecraft:") for block in blocks)
    named = [f"{count:,} {name}" for name, count in kinds.most_common(_KINDS_NAMED)]
    rest = sum(count for _, count in kinds.most_common()[_KINDS_NAMED:])
    listed = ", ".join(named) + (f" and {rest:,} more" if rest else "")
    return listed if len(kinds) == 1 else f"{kinds.total():,} blocks ({listed})"
