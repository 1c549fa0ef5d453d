"""`turtlegp info`: what is in a schematic, what to gather, and what a turtle cannot do."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from turtlegp.commands.load import LoadOptions, SchematicArgument, load_with_original
from turtlegp.commands.options import with_option_groups
from turtlegp.commands.outputs import check_outputs
from turtlegp.commands.terminal import JsonFlag, show_result, tell
from turtlegp.files import write_atomically
from turtlegp.game.caveat import caveat_lines
from turtlegp.text import counted

if TYPE_CHECKING:
    from turtlegp.targets.materials import Material, MaterialList


def register(app: typer.Typer) -> None:
    app.command()(info)


@with_option_groups
def info(
    file: SchematicArgument,
    load: LoadOptions,
    csv: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the shopping list as CSV.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Show a schematic's size, its shopping list, and what a turtle cannot place."""
    from turtlegp.briefing.advice import with_trim_advice
    from turtlegp.briefing.siting import Siting
    from turtlegp.game.buildable import buildable
    from turtlegp.game.items import shopping_list
    from turtlegp.planning.checks.estimates import estimate, estimate_lines, estimates_json
    from turtlegp.targets.materials import material_list

    check_outputs([csv], [file])
    written, prepared, left_out = load_with_original(file, load)
    target, limits = buildable(prepared)
    caveats = left_out + with_trim_advice(prepared, limits)
    needed = material_list({each.item: each.amount for each in shopping_list(target)})
    if csv:
        write_atomically(csv, needed.to_csv())
        tell(f"Wrote {csv}.")

    estimates = estimate(target) if target.block_count else {}
    shown = written if load == LoadOptions() else prepared
    result = {
        "format": shown.format,
        "size": list(shown.size),
        "blocks": shown.block_count,
        "materials": shown.materials(),
        "shopping_list": list(map(_entry, needed.items)),
        "raw_materials": list(map(_entry, needed.raw)),
        "chest_slots": needed.slots,
        "chests": needed.chests,
        "estimates": estimates_json(estimates),
        "caveats": [caveat.to_json() for caveat in caveats],
        "notes": list(prepared.notes),
    }
    summary = [
        f"Format  {shown.format}",
        f"Size    {' x '.join(map(str, shown.size))} (east, up, south)",
        f"Blocks  {shown.block_count:,}",
        *Siting().advice(prepared),
        *(["", *estimate_lines(estimates)] if estimates else []),
    ]
    show_result(as_json, result, [*summary, *_survival_lines(needed), *caveat_lines(caveats)])


def _entry(material: "Material") -> dict[str, object]:
    from turtlegp.game.items import stack_size

    return {
        "item": material.item,
        "count": material.count,
        "stack_size": stack_size(material.item),
        "stacks": material.slots,
        "hard": material.hard,
    }


def _survival_lines(needed: "MaterialList") -> Iterator[str]:
    if not needed.items:
        return
    count = sum(material.count for material in needed.items)
    yield ""
    room = f"{counted(needed.slots, 'slot')} ({_chests(needed.chests)})"
    yield f"Shopping list: {counted(count, 'item')} in {room}"
    yield from _rows(needed.items)
    if needed.raw != needed.items:
        yield ""
        yield "Raw materials for all of that, with a stonecutter and a furnace:"
        yield from _rows(needed.raw)


def _rows(materials: Sequence["Material"]) -> Iterator[str]:
    names = [material.item.removeprefix("minecraft:") for material in materials]
    width = max(map(len, names), default=0)
    for name, material in zip(names, materials, strict=True):
        stacks = material.stacks if material.stacks != str(material.count) else ""
        remarks = "  ".join(filter(None, (stacks, material.hard and f"({material.hard})")))
        yield f"{material.count:>9,}  {name:{width}}  {remarks}".rstrip()


def _chests(singles: int) -> str:
    return {1: "one chest", 2: "a double chest"}.get(singles, f"{-(-singles // 2):,} double chests")
