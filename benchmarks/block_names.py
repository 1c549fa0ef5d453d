"""Compare our translations of old and Bedrock blocks with PrismarineJS's minecraft-data.

npm pack minecraft-data && tar xzf minecraft-data-*.tgz
python benchmarks/block_names.py package/minecraft-data/data [--differences]
"""

import argparse
import json
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from turtlegp.game.states import is_derived
from turtlegp.structures.block import Block
from turtlegp.structures.catalogue import NEWEST_LISTED, vanilla_blocks
from turtlegp.structures.translation.bedrock import from_bedrock
from turtlegp.structures.translation.flattening import flattened
from turtlegp.structures.translation.numeric_ids import NAMES_BY_ID, state_of
from turtlegp.structures.versions import block_in

BEDROCK = "1.17.10 1.18.30 1.19.80 1.20.71 1.21.42 1.21.111 1.26.30"


def load(path: Path):
    return json.loads(path.read_text(encoding="utf-8"))


def value_of(block: Block, key: str) -> str:
    known = vanilla_blocks()[block.name].properties.get(key)
    return block.get(key, known.values[0] if known else "")


def difference(ours: Block, accepted: Iterable[Block]) -> str | None:
    """None if ours is one of the accepted blocks, in every property that a file can set."""
    ours = block_in(ours, NEWEST_LISTED)
    candidates = [block_in(block, NEWEST_LISTED) for block in accepted]
    wrong = [
        [
            key
            for key, value in block.properties
            if value_of(ours, key) != value and not is_derived(block, key)
        ]
        for block in candidates
        if block.name == ours.name
    ]
    if not wrong:
        return f"block: {ours.name} for {candidates[0].name}"
    fewest = min(wrong, key=len)
    return f"state: {ours.name} {' '.join(fewest)}" if fewest else None


def numeric_differences(data: Path) -> list[str | None]:
    differences = []
    for code, state in load(data / "pc/common/legacy.json")["blocks"].items():
        number, value = map(int, code.split(":"))
        ours = flattened(state_of(NAMES_BY_ID[number], value))
        differences.append(difference(ours, [Block.parse(state)]))
    return differences


def bedrock_differences(data: Path, version: str) -> list[str | None]:
    """The table runs from Java to Bedrock, so several Java states can be right."""
    accepted: dict[str, list[Block]] = {}
    for java, bedrock in load(data / f"bedrock/{version}/blocksJ2B.json").items():
        accepted.setdefault(bedrock, []).append(Block.parse(java))
    # Which colour or kind these are is in the block entity, which the table lacks.
    by_entity = ("bed", "standing_banner", "wall_banner", "skull")
    return [
        difference(from_bedrock(Block.parse(state)), blocks)
        for state, blocks in accepted.items()
        if state.partition("[")[0].removeprefix("minecraft:") not in by_entity
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="minecraft-data's data folder")
    parser.add_argument("--differences", action="store_true", help="list them")
    arguments = parser.parse_args()

    tables = {"Numeric ids": numeric_differences(arguments.data)}
    tables |= {f"Bedrock {v}": bedrock_differences(arguments.data, v) for v in BEDROCK.split()}
    for title, outcomes in tables.items():
        kinds = Counter(outcome.partition(":")[0] for outcome in outcomes if outcome)
        print(
            f"{title}: {len(outcomes)} states, {outcomes.count(None)} agree, "
            f"{kinds['block']} another block, {kinds['state']} another state"
        )
        if arguments.differences:
            for outcome, count in Counter(filter(None, outcomes)).items():
                print(f"    {count} x {outcome}".replace("minecraft:", ""))


if __name__ == "__main__":
    main()
