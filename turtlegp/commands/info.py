"""`turtlegp info`: what is in a schematic, what to gather, and what a turtle cannot do."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from turtlegp.commands.load import LoadOptions, SchematicArgument, prepare_and_tell
from turtlegp.commands.options import with_option_groups
from turtlegp.commands.outputs import check_outputs
from turtlegp.commands.terminal import JsonFlag, show_result, tell
from turtlegp.files import write_atomically
from turtlegp.game.caveat import caveat_lines
from turtlegp.resources import file_or_example

if TYPE_CHECKING:
    from turtlegp.game.items import Purchase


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
    from turtlegp.game.buildable import buildable
    from turtlegp.game.items import shopping_csv, shopping_list, stack_size
    from turtlegp.structures.formats import read_as_written
    from turtlegp.structures.translation import in_modern_names

    check_outputs([csv], [file])
    written = read_as_written(file_or_example(file))
    prepared, left_out = prepare_and_tell(in_modern_names(written), load)
    target, limits = buildable(prepared)
    caveats, purchases = left_out + with_trim_advice(prepared, limits), shopping_list(target)
    if csv:
        write_atomically(csv, shopping_csv(purchases))
        tell(f"Wrote {csv}.")

    shown = written if load == LoadOptions() else prepared
    result = {
        "format": shown.format,
        "size": list(shown.size),
        "blocks": shown.block_count,
        "materials": shown.materials(),
        "shopping_list": [
            {
                "item": p.item,
                "count": p.amount,
                "stack_size": stack_size(p.item),
                "stacks": p.stacks,
            }
            for p in purchases
        ],
        "chest_slots": sum(purchase.stacks for purchase in purchases),
        "caveats": [caveat.to_json() for caveat in caveats],
        "notes": list(prepared.notes),
    }
    summary = [
        f"Format  {shown.format}",
        f"Size    {' x '.join(map(str, shown.size))} (east, up, south)",
        f"Blocks  {shown.block_count:,}",
    ]
    show_result(as_json, result, [*summary, *_shopping_lines(purchases), *caveat_lines(caveats)])


def _shopping_lines(purchases: Sequence["Purchase"]) -> Iterator[str]:
    if not purchases:
        return
    items = sum(purchase.amount for purchase in purchases)
    slots = sum(purchase.stacks for purchase in purchases)
    yield ""
    yield f"Shopping list: {items:,} items; chest slots: {slots:,} ({_chests_for(slots)})"
    width = max(len(_short(purchase.item)) for purchase in purchases)
    for purchase in purchases:
        stacks = purchase.in_stacks if purchase.in_stacks != str(purchase.amount) else ""
        remark = "  (not to be had in survival; see --replace)" if purchase.creative_only else ""
        yield f"{purchase.amount:>9,}  {_short(purchase.item):{width}}  {stacks}{remark}".rstrip()


def _chests_for(slots: int) -> str:
    from turtlegp.game.inventory import CHEST_SLOTS

    # The turtle needs a free slot to sort the chest, and another holds its fuel.
    if slots + 2 <= CHEST_SLOTS:
        return "one chest"
    if slots + 2 <= 2 * CHEST_SLOTS:
        return "a double chest"
    return f"a double chest filled {-(-slots // (2 * CHEST_SLOTS - 2)):,} times"


def _short(name: str) -> str:
    return name.removeprefix("minecraft:")
