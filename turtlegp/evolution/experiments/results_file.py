"""An experiment's results as CSV: a row for each run, with the format's version in every row."""

import csv
import dataclasses
import io
import math
from collections.abc import Iterable
from pathlib import Path

from turtlegp.errors import InputError
from turtlegp.evolution.experiments.trial import Result
from turtlegp.files import read_text, write_atomically
from turtlegp.text import printable

VERSION = 1
_COLUMNS = ["version", *(field.name for field in dataclasses.fields(Result))]
_MAX_BYTES = 1 << 28
_FORMULA_STARTS = ("=", "+", "-", "@", "'")  # a spreadsheet would run the first four


def write_results(results: Iterable[Result], path: Path) -> None:
    content = io.StringIO()
    writer = csv.DictWriter(content, _COLUMNS, lineterminator="\n")
    writer.writeheader()
    for result in results:
        row = vars(result) | {"version": VERSION}
        row["curve"] = " ".join(f"{evaluations}={dice!r}" for evaluations, dice in result.curve)
        for column in ("target", "variant", "key"):
            name = str(row[column])
            row[column] = "'" * name.startswith(_FORMULA_STARTS) + printable(name)
        writer.writerow(row)
    write_atomically(path, content.getvalue())


def read_results(path: Path) -> list[Result]:
    """None if there is no such file, or an empty one."""
    if not path.exists() or not path.stat().st_size:
        return []
    rows = csv.DictReader(io.StringIO(read_text(path, _MAX_BYTES)), strict=True)
    results = []
    try:
        # A spreadsheet leaves rows of bare commas.
        for row in (row for row in rows if any(str(cell or "").strip() for cell in row.values())):
            if (version := row.get("version") or "").isdecimal() and int(version) > VERSION:
                raise InputError(f"{path} is from a newer turtlegp; upgrade to resume it.")
            if rows.fieldnames != _COLUMNS:
                break
            if list(row) != _COLUMNS or None in row.values() or not version.isdecimal():
                raise ValueError
            results.append(_result(row))
    except (ValueError, csv.Error):
        raise InputError(
            f"Line {rows.line_num} of {path} is damaged; delete that line, or name another file."
        ) from None
    if rows.fieldnames != _COLUMNS:
        raise InputError(
            f"{path} does not hold an experiment's results as turtlegp writes them; name another "
            f"file, or restore its columns, with commas between: {', '.join(_COLUMNS)}."
        )
    return results


def _result(row: dict[str, str]) -> Result:
    to_exact, seconds_to_exact = row["evaluations_to_exact"], row["cpu_seconds_to_exact"]
    points = (point.split("=") for point in row["curve"].split(" "))
    return Result(
        target=row["target"].removeprefix("'"),
        variant=row["variant"].removeprefix("'"),
        seed=int(row["seed"]),
        dice=_number(row["dice"], 1),
        nodes=_count(row["nodes"]),
        actions=_count(row["actions"]),
        evaluations=_count(row["evaluations"], 1),
        cpu_seconds=_number(row["cpu_seconds"]),
        evaluations_to_exact=_count(to_exact, 1) if to_exact else None,
        cpu_seconds_to_exact=_number(seconds_to_exact) if seconds_to_exact else None,
        curve=tuple((_count(evaluations, 1), _number(dice, 1)) for evaluations, dice in points),
        key=row["key"].removeprefix("'"),
    )


def _count(text: str, least: int = 0) -> int:
    if not least <= int(text) < 2**63:
        raise ValueError
    return int(text)


def _number(text: str, most: float = math.inf) -> float:
    if not (0 <= float(text) <= most and math.isfinite(float(text))):
        raise ValueError
    return float(text)
