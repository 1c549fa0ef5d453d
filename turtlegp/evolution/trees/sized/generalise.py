"""From examples of one shape at different sizes to one program for every size."""

import time
from collections import Counter
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from turtlegp.errors import InputError
from turtlegp.evolution.search import Search
from turtlegp.evolution.trees.arena import MAX_BLOCKS
from turtlegp.evolution.trees.sized.decoding import to_tree
from turtlegp.evolution.trees.sized.engine import POPULATION, SizedEngine
from turtlegp.evolution.trees.sized.evaluation import new_world
from turtlegp.evolution.trees.sized.genome import MOST_MATERIALS
from turtlegp.evolution.trees.sized.margins import cut_margins
from turtlegp.evolution.trees.threads import Threads
from turtlegp.game.items import item_for
from turtlegp.game.traits import is_plain
from turtlegp.language.prediction import Prediction, simulate
from turtlegp.language.program import Program
from turtlegp.language.sized.lua import shape_lines
from turtlegp.language.sized.procedure import MOST_EXAMPLES, Procedure
from turtlegp.language.sized.sizing import at_size, sizes_of
from turtlegp.language.tree import Sequence
from turtlegp.structures.structure import Structure
from turtlegp.text import dice_text, game_time

DEFAULT_SECONDS = 60.0
_LARGEST_EXAMPLE, _LONGEST_SIDE = 32, 64
_HELD_OUT_SHARE = 0.2  # of the time, kept back for the search without the largest example


@dataclass(frozen=True, eq=False)
class Generalisation:
    program: Program  # for any size. As it stands, it builds the largest example
    predictions: Mapping[int, Prediction]  # for each example
    # Whether a program evolved without the largest example builds that too. None if not tried.
    builds_held_out: bool | None
    evaluations: int

    @property
    def exact(self) -> bool:
        return all(prediction.exact for prediction in self.predictions.values())

    def to_json(self) -> dict[str, object]:
        sizes = sizes_of(self.program)
        return {
            "exact": self.exact,
            "dice": min(prediction.dice for prediction in self.predictions.values()),
            "examples": [{"size": n, **each.to_json()} for n, each in self.predictions.items()],
            "builds_held_out": self.builds_held_out,
            "smallest_size": sizes.start,
            "largest_size": sizes.stop - 1,
            "evaluations": self.evaluations,
            "lua": "\n".join(shape_lines(self.program)),
        }

    def lines(self) -> Iterator[str]:
        yield from (*shape_lines(self.program), "")
        for size, each in self.predictions.items():
            faults = sum(map(len, each.differences.by_fault().values()))
            verdict = "exact" if each.exact else f"wrong in {faults:,} of its cells"
            yield f"Size {size}: {verdict}, {game_time(each.ticks)} of game time"
        if self.builds_held_out is not None:
            verb = "builds it too" if self.builds_held_out else "does not build it"
            yield f"A program evolved without the example of size {max(self.predictions)} {verb}."
        sizes = sizes_of(self.program)
        if not self.exact:
            yield (
                "No rule was found that fits all examples, and this is the nearest. Check that "
                "they show one shape, facing one way; or search longer with --seconds."
            )
            return
        yield f"It takes sizes from {sizes.start} to {sizes.stop - 1}."
        halves = any("/" in line or "%" in line for line in shape_lines(self.program))
        if halves and len(parities := {size % 2 for size in self.predictions}) == 1:
            unseen = "even" if parities == {1} else "odd"
            yield f"No example has an {unseen} size, so look at one before you build it."


def generalise(
    examples: Mapping[int, Structure],
    search: Search | None = None,
    name: str = "shape",
    holds_out: bool = True,
) -> Generalisation:
    """`examples` are by size. The search ends early once independent starts agree on a rule.

    With `holds_out` and three examples or more, a second search goes without the largest.
    """
    search = search or Search()
    if search.seconds is None and search.generations is None:
        search = replace(search, seconds=DEFAULT_SECONDS)
    examples = dict(sorted(examples.items()))
    materials = _materials_of(examples)
    largest, holds_out = max(examples), holds_out and len(examples) > 2
    blank = Program(Sequence(()), examples[largest], materials, supply="chest", name=name)
    seconds = search.seconds and search.seconds * (1 - _HELD_OUT_SHARE * holds_out)
    fit = _Fit(replace(blank, engine="programs"), examples, largest)
    if not fit.margins.is_regular:
        search.on_status("The examples lie in their boxes by no rule; --trim cuts the air away.")
    program = fit.evolve(replace(search, seconds=seconds))
    builds_held_out = None
    if holds_out and not search.stop.is_set():
        search.on_status(f"Searching again without size {largest}, to see if the rule holds there.")
        seconds = search.seconds and max(0.0, min(search.seconds - fit.seconds, search.seconds / 2))
        smaller = _Fit(blank, examples, largest - 1).evolve(replace(search, seconds=seconds))
        builds_held_out = None if search.stop.is_set() else _builds(smaller, largest)
    return Generalisation(
        replace(at_size(program, largest), name=name, procedure=program.procedure),
        {size: simulate(at_size(program, size)) for size in examples},
        builds_held_out,
        fit.evaluations,
    )


class _Fit:
    """One search, which sees the examples up to the size `largest`."""

    def __init__(self, blank: Program, examples: dict[int, Structure], largest: int) -> None:
        self._blank, self._examples = blank, examples
        seen = {size: _numbered(examples[size], blank.materials) for size in examples}
        self.margins = cut_margins({size: seen[size] for size in seen if size <= largest})
        self.seconds, self.evaluations = 0.0, 0

    def evolve(self, search: Search) -> Program:
        engine = SizedEngine(self.margins.shapes, search.seed)
        engine.compile()
        started = time.monotonic()
        with ThreadPoolExecutor(search.threads) as pool:
            threads = Threads(pool, search.threads, POPULATION, new_world())
            for generation in search.each_generation():
                engine.advance(generation, threads)
                self.evaluations += POPULATION
                best = f"best Dice {dice_text(engine.dice, exact=False)}"
                search.report(generation, engine.dice, "exact" if engine.dice == 1 else best)
                if engine.is_settled:
                    break
        self.seconds = time.monotonic() - started
        body = to_tree(engine.best, len(self._blank.materials), self.margins.corner)
        return replace(self._blank, procedure=Procedure(body, self.margins.box, self._examples))


def _builds(program: Program, size: int) -> bool:
    try:
        return simulate(at_size(program, size)).exact
    except InputError:  # as when a count falls below nothing there
        return False


def _numbered(example: Structure, materials: tuple[str, ...]) -> np.ndarray:
    numbers = {item: number for number, item in enumerate(materials, 1)}
    table = [numbers.get(item_for(block), 0) for block in example.palette]
    return np.array(table, np.uint8)[example.cells]


def _materials_of(examples: Mapping[int, Structure]) -> tuple[str, ...]:
    """The items, the commonest first. Raises InputError if the examples will not do."""
    if not 2 <= len(examples) <= MOST_EXAMPLES:
        raise InputError(
            f"A rule needs 2 to {MOST_EXAMPLES} examples, not {len(examples)}; give them like "
            "3=small.schem 4=medium.schem 6=large.schem."
        )
    counts: Counter[str] = Counter()
    for size, example in examples.items():
        which = f"The example of size {size}"
        if not 1 <= size <= _LARGEST_EXAMPLE:
            raise InputError(f"{which} will not do; give sizes from 1 to {_LARGEST_EXAMPLE}.")
        if not example.block_count:
            raise InputError(f"{which} has no blocks; choose a schematic that holds some.")
        if example.block_count > MAX_BLOCKS or max(example.size) > _LONGEST_SIDE:
            raise InputError(
                f"{which} is over {MAX_BLOCKS:,} blocks, or {_LONGEST_SIDE} on a side; "
                "give smaller examples, which are also the quicker."
            )
        for block, count in example.state_counts().items():
            if not is_plain(block):
                raise InputError(
                    f"{which} has {block.name}, which is no plain cube; swap it with --replace, "
                    "or add --shape-only."
                )
            counts[item_for(block)] += count
    if len(counts) > MOST_MATERIALS:
        raise InputError(
            f"The examples have {len(counts)} materials, and a rule can have {MOST_MATERIALS}; "
            "swap some with --replace, or add --shape-only."
        )
    return tuple(item for item, _ in counts.most_common())
