"""The flags that only `build` has: for the virtual world, and for a turtle in the game."""

from dataclasses import dataclass, fields
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from bridge.commands.bridge_options import AtHomeFlag, BridgeOptions
from bridge.faults import FAULT_KINDS, parse_faults
from turtlegp.errors import InputError

Storage = StrEnum("Storage", "single double chests network")


@dataclass(frozen=True)
class VirtualOptions:
    HEADING = "The virtual world"

    save_world: Annotated[
        Path | None, typer.Option(metavar="OUT.schem", help="Save what stands in the box.")
    ] = None
    blind: Annotated[
        bool, typer.Option("--blind", help="Show the planner no land, so that the turtle scouts.")
    ] = False
    without: Annotated[
        list[str] | None,
        typer.Option(metavar="ITEM", help="Never supply this item. Repeatable."),
    ] = None
    storage: Annotated[
        Storage | None,
        typer.Option(help="One chest, a double one, three doubles, or a wired network."),
    ] = None
    fault: Annotated[
        list[str] | None,
        typer.Option(metavar="KIND:N", help=f"Inject N of {', '.join(FAULT_KINDS)}. Repeatable."),
    ] = None
    wrong_rule: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Get a rule wrong, such as stairs_facing. Repeatable."),
    ] = None

    def check_unused(self) -> None:
        if given := next((each.name for each in fields(self) if getattr(self, each.name)), None):
            flag = given.replace("_", "-")
            raise InputError(f"--{flag} needs the virtual turtle; leave out --real.")

    def for_deploy(self, turtles: int) -> dict[str, Any]:
        from bridge.virtual.wrong_rules import WRONG_RULES
        from turtlegp.structures.block import block_id

        wrong_rules = [name.strip().lower().replace("-", "_") for name in self.wrong_rule or ()]
        for name in wrong_rules:
            if name not in WRONG_RULES:
                raise InputError(f"--wrong-rule is {name!r}; choose from {', '.join(WRONG_RULES)}.")
        return {
            "faults": parse_faults(self.fault or (), turtles),
            "wrong_rules": wrong_rules,
            "without": [block_id(item) for item in self.without or ()],
            "storage": self.storage and self.storage.value,
        }


@dataclass(frozen=True)
class RealOptions:
    HEADING = "A turtle in the game"

    real: Annotated[
        bool, typer.Option("--real", help="Wait for a turtle in the game, and build with that.")
    ] = False
    turtle: Annotated[
        str | None, typer.Option(metavar="ID", help="Which real turtle: its id or label.")
    ] = None
    at_home: AtHomeFlag = False
    listening: BridgeOptions = BridgeOptions()  # noqa: RUF009
