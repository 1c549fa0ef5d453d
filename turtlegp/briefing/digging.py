"""What a program will dig, and what that costs outside the box. A player is told beforehand."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from turtlegp.briefing.places import box_text, cell_text
from turtlegp.game.geometry import Cell
from turtlegp.language.prediction import Prediction
from turtlegp.language.program import Program
from turtlegp.planning.changes import is_of_a_tree, may_decay
from turtlegp.site.land import Land, within
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.structures.block import Block

_KINDS_NAMED = 6
UNSEEN_LOSSES = (
    "Snow, plants, leaves, sand or gravel may come down there, if they rest on what is dug or hang "
    "in the air."
)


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
    if prediction.disturbed:
        lost = lost_text(site, prediction.disturbed)
        lines.append(f"Outside the box, {lost} will fall, break or wash away.")
    return [*lines, *(_outside_lines(program, prediction) if site.land else ())]


def lost_text(site: Site, lost: Mapping[Cell, Block]) -> str:
    return f"{_counted(lost.values())} (first at {cell_text(site, min(lost))})"


def _outside_lines(program: Program, prediction: Prediction) -> Iterator[str]:
    site, land = program.site, Land(program.site)
    if any(map(is_of_a_tree, prediction.dug.values())):
        leaves = land.find(may_decay)
        if not within(leaves, site.box).all():
            yield "Leaves outside the box may decay without their trunk, and drop any snow."
    if program.clear and not within(land.find(UNKNOWN.__eq__), site.box).all():
        yield f"It does not know the land round the box. {UNSEEN_LOSSES}"


def _counted(blocks: Iterable[Block]) -> str:
    kinds = Counter(block.name.removeprefix("minecraft:") for block in blocks)
    named = [f"{count:,} {name}" for name, count in kinds.most_common(_KINDS_NAMED)]
    rest = sum(count for _, count in kinds.most_common()[_KINDS_NAMED:])
    listed = ", ".join(named) + (f" and {rest:,} more" if rest else "")
    return listed if len(kinds) == 1 else f"{kinds.total():,} blocks ({listed})"
