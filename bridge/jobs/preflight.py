"""Whether a turtle has the fuel, the tool and the supplies to begin."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from bridge.jobs.supplies import items_text
from bridge.protocol.messages import Stock
from turtlegp.errors import InputError
from turtlegp.game.inventory import COAL, FUEL_PER_COAL
from turtlegp.language.prediction import Prediction
from turtlegp.language.program import Program
from turtlegp.language.trace import RESTOCK
from turtlegp.language.tree import Op
from turtlegp.text import counted

TURTLES = ("computercraft:turtle_normal", "computercraft:turtle_advanced")
DRIVE, FLOPPY = "computercraft:disk_drive", "computercraft:disk"
PICKAXE = "minecraft:diamond_pickaxe"
_SPARE_FUEL = 20
_FUEL_VALUES = {
    COAL: FUEL_PER_COAL,
    "minecraft:charcoal": FUEL_PER_COAL,
    "minecraft:coal_block": 10 * FUEL_PER_COAL,
    "minecraft:lava_bucket": 1000,
}


@dataclass(frozen=True)
class Needs:
    fuel: int
    items: Mapping[str, int]
    first_fuel: int  # as far as the second restock
    first_item: str | None
    tool: bool
    chest: bool
    fuel_to_chest: tuple[int, ...] = ()  # for each turtle

    @property
    def coal_each(self) -> int:
        """For a turtle from the chest: to its home and to the chest, or else to be collected."""
        moves = max(self.fuel_to_chest) + 2 * len(self.fuel_to_chest) + _SPARE_FUEL
        return math.ceil(moves / FUEL_PER_COAL)


def needs_of(program: Program, prediction: Prediction) -> Needs:
    ops = prediction.trace.ops
    restocks = np.flatnonzero(ops == RESTOCK)
    opening = ops[: restocks[1]] if len(restocks) > 1 else ops
    moves = int(np.count_nonzero((opening != RESTOCK) & (opening <= Op.DOWN)))
    return Needs(
        fuel=prediction.fuel,
        items={item: n for item, n in prediction.supplies.items() if item != COAL},
        first_fuel=min(moves, prediction.fuel),
        first_item=next((step.item for step in prediction.trace if step.ok and step.item), None),
        tool=program.clear or prediction.digs > 0,
        chest=len(restocks) > 0,
        fuel_to_chest=prediction.first_fuel,
    )


def check_stock(needs: Needs, stock: Stock, fuel_for_survey: int) -> list[str]:
    """Refuse a turtle that could not get started. Warn of what will run out later."""
    store = "the chest" if needs.chest else "the turtle"
    items = Counter(stock.inventory) + Counter(stock.chest if needs.chest else None)
    lacking = Counter(needs.items) - items
    problems, warnings = [], []
    if needs.tool and not stock.has_tool:
        problems.append("it has to dig, so equip it with a diamond pickaxe")
    if needs.chest and not stock.has_chest:
        problems.append("put a chest behind it, or train with --supply manual")
    elif needs.chest and stock.chest is None:
        return _refusing(problems, ["It cannot list its chest, so see to the supplies yourself."])
    elif needs.first_item and not any(items[i] for i in _enough_to_begin(needs)):
        problems.append(f"put {items_text(lacking)} in {store}")
    elif lacking:
        warnings.append(f"It will wait for more supplies in {store}: {items_text(lacking)}.")

    if stock.fuel is not None:
        burnable = items - Counter(needs.items)
        fuel = stock.fuel + sum(burnable[item] * value for item, value in _FUEL_VALUES.items())
        coal = math.ceil((needs.fuel - fuel) / FUEL_PER_COAL)
        if fuel < min(needs.first_fuel, stock.fuel_limit or needs.first_fuel):
            problems.append(
                f"it has {fuel:,} of {needs.fuel:,} fuel, so put {coal:,} coal in {store}"
            )
        elif coal > 0:
            warnings.append(f"It will wait for more fuel in {store}: {coal:,} coal.")
        if (short := fuel_for_survey - max(fuel - needs.fuel, 0)) > 0:
            more = math.ceil(short / FUEL_PER_COAL)
            warnings.append(f"The survey afterwards will need {more:,} more coal in {store}.")
    return _refusing(problems, warnings)


def check_row(needs: Needs, stocks: Mapping[str, Stock], fuel_for_survey: int) -> list[str]:
    """The same for a swarm, by the turtles' ids. The first stands at the chest."""
    problems = []
    if toolless := [name for name, stock in stocks.items() if needs.tool and not stock.has_tool]:
        problems.append(f"they have to dig, so equip {_named(toolless)} with a diamond pickaxe")
    wanted = needs.fuel_to_chest if needs.chest else [1] * len(stocks)
    dry = [name for name, least in zip(stocks, wanted, strict=True) if _fuel(stocks[name]) < least]
    if dry:
        coal = math.ceil(max(wanted) / FUEL_PER_COAL)
        problem = f"{_named(dry)} cannot get to the chest, so put {coal:,} coal in each"
        problems.append(problem if needs.chest else f"put coal in {_named(dry)}")
    if problems:
        raise InputError(f"The turtles are not ready: {'; '.join(problems)}.")
    first, levels = next(iter(stocks.values())), [stock.fuel for stock in stocks.values()]
    together = replace(
        first,
        fuel=None if None in levels else sum(filter(None, levels)),
        inventory=sum((Counter(stock.inventory) for stock in stocks.values()), Counter()),
    )
    return check_stock(replace(needs, first_fuel=1), together, fuel_for_survey)


def check_leader(needs: Needs, stock: Stock, fuel_for_survey: int) -> list[str]:
    """The same for a turtle that is to take the others from the chest."""
    items, others = Counter(stock.inventory) + Counter(stock.chest), len(needs.fuel_to_chest) - 1
    lacking, problems = [], []
    if (held := sum(items[turtle] for turtle in TURTLES)) < others:
        lacking.append(counted(others - held, "more turtle" if held else "turtle"))
    kit = {DRIVE: "a disk drive", FLOPPY: "a floppy disk"}
    lacking += [words for item, words in kit.items() if not items[item]]
    coal = others * needs.coal_each + 1 - items[COAL] - items["minecraft:charcoal"]
    if stock.fuel is not None and coal > 0:
        lacking.append(f"{coal:,} coal")
    if not stock.has_tool:
        problems.append("it has to collect the others, so equip it with a diamond pickaxe")
    if stock.chest is None:
        problems.append("put a chest behind it that it can list (from CC:Tweaked 1.94)")
    elif lacking:
        problems.append(f"put {', '.join(lacking)} in the chest")
    return _refusing(problems, []) + check_stock(
        replace(needs, first_fuel=1), stock, fuel_for_survey
    )


def _named(turtles: list[str]) -> str:
    return f"turtle{'s' * (len(turtles) > 1)} {', '.join(turtles)}"


def _fuel(stock: Stock) -> float:
    """With what it can burn."""
    burnable = sum(stock.inventory.get(item, 0) * value for item, value in _FUEL_VALUES.items())
    return math.inf if stock.fuel is None else stock.fuel + burnable


def _enough_to_begin(needs: Needs) -> Iterable[str]:
    """With a chest, the job can be planned round what is lacking."""
    return needs.items if needs.chest else filter(None, [needs.first_item])


def _refusing(problems: list[str], warnings: list[str]) -> list[str]:
    if problems:
        raise InputError(f"The turtle is not ready: {'; '.join(problems)}.")
    return warnings
