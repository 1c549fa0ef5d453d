import argparse
import importlib
import pkgutil
from pathlib import Path

from benchmarks import tables
from benchmarks.tables.source import Source
from turtlegp.files import write_atomically


def main() -> None:
    parser = argparse.ArgumentParser(description=tables.__doc__)
    parser.add_argument("data", type=Path, help="the data folder of PrismarineJS's minecraft-data")
    parser.add_argument("--game-data", type=Path, help="data/minecraft from the game, for recipes")
    parser.add_argument("--only", help="the name of one module")
    arguments = parser.parse_args()
    source = Source(arguments.data, arguments.game_data)
    for module in pkgutil.iter_modules(tables.__path__):
        table = importlib.import_module(f"{tables.__name__}.{module.name}")
        is_wanted = hasattr(table, "FILE") and arguments.only in (None, module.name)
        if is_wanted and (lines := list(table.lines(source))):
            heading = f"# Written by benchmarks/tables/{module.name}.py; do not edit."
            path = Path(__file__).parents[2] / table.FILE
            write_atomically(path, "\n".join([heading, *lines, ""]))
            print(f"{table.FILE}: {len(lines):,} lines")


if __name__ == "__main__":
    main()
