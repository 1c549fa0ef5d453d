"""The differences in the saved output of `build --json` or `verify --json`."""

import json
from pathlib import Path
from typing import NamedTuple

from turtlegp.errors import InputError
from turtlegp.files import read_text
from turtlegp.game.geometry import Cell
from turtlegp.site.site import Site

_MAX_BYTES = 256 << 20


class ReportedDifferences(NamedTuple):
    missing: list[Cell]
    extra: list[Cell]
    wrong_block: list[Cell]
    wrong_state: list[Cell]


def read_report(path: Path, site: Site) -> ReportedDifferences:
    """`site` is the one that the report should be about."""
    try:
        report = json.loads(read_text(path, _MAX_BYTES))
    except (ValueError, RecursionError):
        report = None
    lists = [
        report.get(kind) if isinstance(report, dict) else None
        for kind in ReportedDifferences._fields
    ]
    checked = []
    for cells in lists:
        if not isinstance(cells, list) or not all(map(_is_cell, cells)):
            raise InputError(
                f"{path} is not a verification's report; "
                "save the output of build --json or verify --json."
            )
        checked.append([(x, y, z) for x, y, z in cells])
    reach = site.work_area.grown(1)
    for cell in (cell for cells in checked for cell in cells):
        if not reach.covers(cell):
            raise InputError(
                f"{path} names a cell outside this {' x '.join(map(str, site.size))} structure; "
                "render the file that was built, with the same --crop and --rotate."
            )
    return ReportedDifferences(*checked)


def _is_cell(cell: object) -> bool:
    return isinstance(cell, list) and [type(number) for number in cell] == [int, int, int]
