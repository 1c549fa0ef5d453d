"""Routes for real builds, against other turtle builders, a layer printer and the floor.

    python benchmarks/routes.py [../shared] [--seconds 10] [--seed 0] [--table ...] [--only ...]

Every count comes from running the exported Lua on the virtual turtle, the trip home included.
The peers' counts are those of the manifest. It exits 1 if a build is not exact.
"""

import argparse
import json
import sys
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path

from layer_printer import print_layers

from bridge.virtual import Setup, VirtualTurtle
from turtlegp import (
    Program,
    RoutesSettings,
    Search,
    Structure,
    TrainSettings,
    export_lua,
    read_structure,
    simulate,
    train,
)
from turtlegp.game.compare import compare
from turtlegp.planning.floor import fewest_actions
from turtlegp.text import game_time

PEERS = {"opus": "Opus", "haxorkin": "HaxorKin", "turtle_printer": "turtle-printer"}
ALONE = RoutesSettings(population=1)
# What is taken out of the search, and whether that is tried in one material or with real blocks.
VARIANTS = {
    "Population of one": (ALONE, False),
    "No melting": (RoutesSettings(first_temperature=0.3), False),
    "One material: population of one": (ALONE, True),
    "One material: no breeding": (RoutesSettings(breeding=0), True),
}


def run_exported(program: Program) -> Counter:
    prediction, target = simulate(program), program.target
    stock = dict(prediction.supplies)
    if program.supply == "chest":
        setup = Setup(target.size, chest=stock, palette=target.palette)
    else:
        setup = Setup(target.size, chest=None, player=stock, fuel=20_000, palette=target.palette)
    turtle, lua = VirtualTurtle(setup), export_lua(program, prediction)
    ending = turtle.run_file(lua)
    if ending.error or ending.waiting or not compare(target, turtle.structure()).exact:
        sys.exit(f"{program.name} is not built exactly: {' '.join(turtle.screen.split())}")
    used = turtle.counters
    return Counter(
        blocks=target.block_count,
        actions=used.actions,
        ticks=used.ticks,
        fuel=used.fuel,
        lua=len(lua.encode()),
        floor=fewest_actions(target),
    )


class Build:
    def __init__(self, name: str, structure: Structure, peers: dict, search: dict) -> None:
        self.name, self.structure, self.peers, self._search = name, structure, peers, search
        self._runs: dict[tuple, Counter] = {}

    def run(self, shape_only=True, supply="manual", own=None, seeds_only=False) -> Counter:
        key = shape_only, supply, own, seeds_only
        if key not in self._runs:
            settings = TrainSettings("auto", shape_only, supply, engine_settings=(own,) * bool(own))
            search = Search(**self._search, generations=0 if seeds_only else None)
            self._runs[key] = run_exported(train(self.structure, settings, search, self.name))
        return self._runs[key]


def ratio(counts: Counter, part: str, whole: str) -> str:
    return f"{counts[part] / counts[whole]:.3f}" if counts[whole] else "-"


def change(counts: Counter, part: str, whole: str) -> str:
    return f"{counts[part] / counts[whole] - 1:+.1%}"


def costs(counts: Counter) -> list[str]:
    return [
        *(f"{counts['blocks']:,}", f"{counts['actions']:,}", game_time(counts["ticks"])),
        *(f"{counts['fuel']:,}", f"{counts['lua'] / 1000:,.0f} kB"),
    ]


def print_table(
    headings: Iterable[str],
    builds: list[Build],
    count: Callable[[Build], Counter],
    cells: Callable[[Counter], list[str]],
) -> None:
    headings = ["Build", *headings]
    print(f"\n| {' | '.join(headings)} |\n{'|---' * len(headings)}|")
    total: Counter = Counter()
    for build in builds:
        total += (counts := count(build))
        print(f"| {' | '.join([build.name, *cells(counts)])} |", flush=True)
    print(f"| {' | '.join(['**All**', *cells(total)])} |")


def shape_table(builds: list[Build]) -> None:
    def count(build: Build) -> Counter:
        layers = run_exported(print_layers(build.structure))["actions"]
        # A peer's total covers only the builds that it has a count for.
        ours = {f"ours beside {peer}": build.run()["actions"] for peer in build.peers}
        return build.run() + Counter(layers=layers, **build.peers, **ours)

    def cells(counts: Counter) -> list[str]:
        peers = [ratio(counts, f"ours beside {peer}", peer) for peer in PEERS]
        return [*costs(counts), *peers, *(ratio(counts, "actions", n) for n in ("layers", "floor"))]

    headings = ["Blocks", "Actions", "Game time", "Fuel", "Lua", *PEERS.values()]
    print_table([*headings, "Layer printer", "Floor"], builds, count, cells)


def real_table(builds: list[Build]) -> None:
    def count(build: Build) -> Counter:
        chest = build.run(False, "chest")
        return build.run(False) + Counter(
            opus=build.peers["opus"], chest=chest["actions"], chest_ticks=chest["ticks"]
        )

    def cells(counts: Counter) -> list[str]:
        ratios = [ratio(counts, "actions", other) for other in ("opus", "floor")]
        trips = change(counts, "chest", "actions"), change(counts, "chest_ticks", "ticks")
        return [*costs(counts), *ratios, *trips]

    headings = ["Blocks", "Actions", "Game time", "Fuel", "Lua", "Opus", "Floor"]
    print_table([*headings, "Chest: actions", "Chest: time"], builds, count, cells)


def evolution_table(builds: list[Build]) -> None:
    def count(build: Build) -> Counter:
        counts = Counter(seeds=build.run(False, "chest", seeds_only=True)["ticks"])
        counts["usual"] = build.run(False, "chest")["ticks"]
        for name, (own, is_shape) in VARIANTS.items():
            kind = is_shape, "manual" if is_shape else "chest"
            counts[name] = build.run(*kind, own)["ticks"]
            counts[f"beside {name}"] = build.run(*kind)["ticks"]
        return counts

    def cells(counts: Counter) -> list[str]:
        others = [change(counts, name, f"beside {name}") for name in VARIANTS]
        return [change(counts, "seeds", "usual"), *others]

    print_table(["Best seed", *VARIANTS], builds, count, cells)


TABLES = {"shape": shape_table, "real": real_table, "evolution": evolution_table}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, default=Path("../shared"))
    parser.add_argument("--seconds", type=float, default=10, help="of each search")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", nargs="+", metavar="NAME", help="such as tiny-house")
    parser.add_argument("--table", nargs="+", choices=TABLES, default=list(TABLES))
    arguments = parser.parse_args()
    folder = arguments.folder / "schematics"
    if not (folder / "manifest.json").is_file():
        parser.error(f"there is no manifest.json in {folder}")
    search = {"seconds": arguments.seconds, "seed": arguments.seed}
    builds = [
        Build(Path(entry["file"]).stem, read_structure(folder / entry["file"]), peers, search)
        for entry in json.loads((folder / "manifest.json").read_text(encoding="utf-8"))
        if (peers := entry.get("peer_actions"))
    ]
    builds = [build for build in builds if not arguments.only or build.name in arguments.only]
    if not builds:
        parser.error("no such builds have counts in the manifest")
    builds.sort(key=lambda build: build.structure.block_count)
    for name in arguments.table:
        TABLES[name](builds)


if __name__ == "__main__":
    main()
