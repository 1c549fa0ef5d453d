"""The numeric block ids of Java 1.12 and earlier."""

from collections.abc import Iterator

from benchmarks.tables.source import CREDIT, Source

FILE = "turtlegp/structures/translation/old_ids.txt"


def lines(source: Source) -> Iterator[str]:
    yield CREDIT
    for entry in source.java("1.12.2", "blocks"):
        name = entry["name"].replace("light_gray_", "silver_")  # as the game itself had it
        yield f"{entry['id']} {name}"
