"""Which turtles stand in a row, and in what order, from the ids that each sees beside it."""

import asyncio
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from bridge.jobs.turtle import RemoteTurtle
from bridge.protocol.limits import VERSION
from bridge.protocol.messages import Stock
from turtlegp.errors import InputError
from turtlegp.game.geometry import Cell, Pose
from turtlegp.language.program import Program
from turtlegp.site.site import Site
from turtlegp.text import counted

Stocks = Mapping[RemoteTurtle, Stock]
_SET_UP = "stand them side by side, all facing the build, and run the install line on each"


class Row(NamedTuple):
    turtles: list[RemoteTurtle]  # as `Site.with_row` orders their homes
    on_the_left: int  # of the first

    def homes_on(self, site: Site) -> tuple[Pose, ...]:
        return site.with_row(len(self.turtles), self.on_the_left).homes


async def find_row(
    program: Program, idle: Sequence[RemoteTurtle], named: RemoteTurtle | None = None
) -> Row:
    """`named` is any turtle of the row."""
    count = program.turtles
    if len(idle) < count:
        are = "is" if len(idle) == 1 else "are"
        raise InputError(
            f"This program is for {count} turtles, and {len(idle)} {are} connected and idle; "
            f"{_SET_UP}. Or put the others in the chest and give --from-chest, "
            "or use fewer with --turtles."
        )
    answers = await asyncio.gather(*(turtle.check_stock() for turtle in idle))
    stocks = dict(zip(idle, answers, strict=True))
    line = _chosen(_lines(stocks), count, named)
    planned = sum(home.z < program.site.home.z for home in program.site.homes)
    with_chest = [place for place, turtle in enumerate(line) if stocks[turtle].has_chest]
    is_as_planned = program.supply != "chest" or planned in with_chest or not with_chest
    first = planned if is_as_planned else with_chest[0]
    return Row([*line[first:], *reversed(line[:first])], first)


def _chosen(
    lines: list[list[RemoteTurtle]], count: int, named: RemoteTurtle | None
) -> list[RemoteTurtle]:
    lines = [line for line in lines if named is None or named in line]
    fitting = [line for line in lines if len(line) == count]
    if len(fitting) > 1:
        ids = ", ".join(line[0].record.id for line in fitting)
        raise InputError(f"Several rows would do; choose one with --turtle: {ids}.")
    line = fitting[0] if fitting else max(lines, key=len)
    if old := next((turtle for turtle in line if turtle.client < VERSION), None):
        raise InputError(
            f"The client of turtle {old.record.id} is too old for a row; "
            "run the install line on it again."
        )
    if fitting:
        return line
    ids = ", ".join(turtle.record.id for turtle in line)
    found = f"This program is for {count} turtles, and the row has {len(line)} ({ids})"
    if len(line) > count:
        extra = counted(len(line) - count, "turtle")
        raise InputError(f"{found}; take {extra} away, or give --turtles {len(line)}.")
    raise InputError(f"{found}; {_SET_UP}, with no gap.")


def _lines(stocks: Stocks) -> list[list[RemoteTurtle]]:
    """Each from left to right."""
    right = {one: other for one in stocks for other in stocks if _is_left_of(one, other, stocks)}
    lines = [[turtle] for turtle in stocks if turtle not in right.values()]
    for line in lines:
        while line[-1] in right and right[line[-1]] not in line:
            line.append(right[line[-1]])
    return lines or [[turtle] for turtle in stocks]


def _is_left_of(one: RemoteTurtle, other: RemoteTurtle, stocks: Stocks) -> bool:
    """A modem hides the turtle on its side, so the word of one is enough if none denies it."""
    mine, theirs = stocks[one].neighbours, stocks[other].neighbours
    my_id, their_id = one.record.computer, other.record.computer
    if one is other or not (mine.get("right") == their_id or theirs.get("left") == my_id):
        return False
    return _agrees(mine, "right", their_id) and _agrees(theirs, "left", my_id)


def _agrees(neighbours: Mapping[str, int], side: str, number: int) -> bool:
    return neighbours.get(side) == number or not (
        side in neighbours or number in neighbours.values()
    )


def shortened_row(site: Site, turtles: Collection[Cell], gone: Pose | None) -> tuple[Pose, ...]:
    """The homes but one: where the turtle that is gone may still stand, or else the last.

    The homes span the work area, so the last stays if one of `turtles` would be left outside it.
    """
    spare = sorted(site.homes[:0:-1], key=lambda home: not gone or home.cell != gone.cell)
    rows = [tuple(home for home in site.homes if home != left_out) for left_out in spare]
    roomy = (row for row in rows if all(map(replace(site, homes=row).work_area.covers, turtles)))
    return next(roomy, rows[0])
