"""How much of each schematic stands as drawn after its exported file ran on the virtual turtle.

    python benchmarks/as_drawn.py FILE ... [--plain] [--simulate]

It trains with --datapack and --borrow-ground, unless --plain, and with no search. The comparison
here shares nothing with turtlegp's own. It exits 1 if a cell differs that `train` did not list.
"""

import argparse
import sys
from collections import Counter
from pathlib import Path

import numpy as np

import turtlegp as gp
from bridge.virtual import Setup, VirtualTurtle
from turtlegp.game.game import Game

# What the game works out from neighbours, redstone or time, by the ending of the block's id.
DERIVED = {
    "": "power triggered age stage distance persistent snowy attached enabled locked extended "
    "occupied moisture hatch instrument disarmed in_wall berries thickness signal_fire tilt drag "
    "crafting sculk_sensor_phase",
    "_stairs": "shape",
    "barrel": "open",
    "bamboo": "leaves",
    "scaffolding": "bottom",
    **dict.fromkeys(("furnace", "smoker", "_torch", "_lamp", "_ore", "_bulb"), "lit"),
    **dict.fromkeys(
        ("_fence", "_wall", "_pane", "_bars", "wire", "fire", "mushroom_block", "mushroom_stem"),
        "north east south west up down",
    ),
}
SAME_PLANT = {"bamboo_sapling": "bamboo", "big_dripleaf_stem": "big_dripleaf"}
# A state may leave out a property that has its first value.
UNSET = ("false", "0", "none", "single")


def essence(block: gp.Block) -> tuple[str, dict[str, str]]:
    name, state = block.name.removeprefix("minecraft:"), dict(block.properties)
    if name in ("water", "lava", "bubble_column"):
        kind = "source" if state.get("level", "0") == "0" else "current"
        return f"{'lava' if name == 'lava' else 'water'} {kind}", {}
    ignored = {key for end, keys in DERIVED.items() if name.endswith(end) for key in keys.split()}
    ignored |= {"powered"} if name != "lever" else set()
    name = name.removesuffix("_plant") if name.endswith(("vines_plant", "kelp_plant")) else name
    return SAME_PLANT.get(name, name), {k: v for k, v in state.items() if k not in ignored}


def is_as_drawn(drawn: gp.Block, found: gp.Block) -> bool:
    (name, state), (found_name, found_state) = essence(drawn), essence(found)
    return (name == found_name or (name, found_name) == ("dirt", "grass_block")) and all(
        found_state[key] == value if key in found_state else value in UNSET
        for key, value in state.items()
    )


def build(program: gp.Program, simulated: bool) -> tuple[gp.Structure, str]:
    """What stands in the end, and what went wrong."""
    prediction = gp.simulate(program)
    if simulated or prediction.failure:
        return prediction.world.to_structure(), prediction.failure or ""
    size, palette = program.target.size, program.target.palette
    datapack = program.game.datapack
    turtle = VirtualTurtle(
        Setup(size, chest=prediction.supplies, palette=palette, datapack=datapack)
    )
    ending = turtle.run_file(gp.export_lua(program))
    trouble = " ".join(turtle.screen.split())[-100:] if ending.error or ending.waiting else ""
    return turtle.structure(), trouble or ("strays" if turtle.stray_cells() else "")


def measure(path: Path, flags: bool, simulated: bool, reasons: Counter) -> Counter:
    drawn = gp.read_structure(path)
    settings = gp.TrainSettings("routes", game=Game(datapack=flags), borrow_ground=flags)
    program = gp.train(drawn, settings, gp.Search(generations=0, threads=1))
    built, trouble = build(program, simulated)
    cells = map(tuple, np.argwhere((drawn.cells != 0) | (built.cells != 0)).tolist())
    wrong = [cell for cell in cells if not is_as_drawn(drawn[cell], built[cell])]
    listed = {
        c: each.reason for each in program.caveats if each.kind != "no_contents" for c in each.cells
    }
    reasons.update(
        listed.get(cell, f"NOT LISTED: {drawn[cell]} is {built[cell]}") for cell in wrong
    )
    counts = Counter(blocks=drawn.block_count, wrong=len(wrong), troubles=bool(trouble))
    counts["unlisted"] = sum(cell not in listed for cell in wrong)
    print(row(path.stem, counts), trouble, flush=True)
    return counts


def row(name: str, counts: Counter) -> str:
    share = 1 - counts["wrong"] / counts["blocks"]
    return f"| {name} | {counts['blocks']:,} | {share:.2%} | {counts['unlisted']} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--plain", action="store_true", help="with neither flag")
    parser.add_argument("--simulate", action="store_true", help="not on the virtual turtle")
    arguments = parser.parse_args()
    print("| Build | Blocks | As drawn | Not listed |\n|---|---|---|---|")
    reasons: Counter = Counter()
    results = [
        measure(f, not arguments.plain, arguments.simulate, reasons) for f in arguments.files
    ]
    total = sum(results, Counter())
    print(row("All", total), "\n")
    print("\n".join(f"{count:>7,}  {reason}" for reason, count in reasons.most_common()))
    sys.exit(1 if total["unlisted"] or total["troubles"] else 0)


if __name__ == "__main__":
    main()
