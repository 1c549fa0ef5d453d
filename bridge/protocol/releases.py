"""What goes wrong in older releases of CC:Tweaked, told by the version that a turtle reports."""

import re

from bridge.protocol.limits import VERSION

OLDEST_SUPPORTED = (1, 101)
_HOST = re.compile(r"ComputerCraft (\d{1,4})\.(\d{1,4})(?:\.(\d{1,4}))?", re.ASCII)


def warnings_about(host: str, client: int = VERSION, below_zero: bool = False) -> list[str]:
    """`host` is the turtle's `_HOST`. `below_zero` says that the build reaches under y = 0."""
    if not (match := _HOST.match(host)):
        return []
    release = tuple(int(part or 0) for part in match.groups())
    faults = [
        (
            release < OLDEST_SUPPORTED,
            "is too old for turtlegp; update it to 1.101 or later",
        ),
        (
            release == (1, 101, 0) and "1.19" in host,
            "cannot refuel a turtle; update it to 1.101.1 or later",
        ),
        (
            release < (1, 105) and below_zero,
            "places stairs and slabs upside down below y = 0; build higher, or update it",
        ),
        (
            release < (1, 109) and client < VERSION,
            "makes this turtle's client lose its place at a reboot; run the install line again",
        ),
    ]
    name = ".".join(map(str, release))
    return [f"CC:Tweaked {name} {fault}." for applies, fault in faults if applies]
