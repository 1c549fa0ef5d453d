"""The faults that can be injected into a virtual run."""

from collections import Counter
from collections.abc import Iterable, Mapping

from turtlegp.errors import InputError

FAULT_KINDS = (
    *("reboot", "disconnect", "obstacle", "tamper", "blockage", "swallow", "misreport"),
    *("claim", "pause", "slow", "unload", "lose"),
)
MAX_FAULTS = 10_000  # of one kind


def check_faults(faults: Mapping[str, int], turtles: int = 1) -> None:
    if faults.get("lose", 0) >= turtles:
        raise InputError("That loses every turtle; lose fewer than the build has.")
    for kind, count in faults.items():
        if kind not in FAULT_KINDS:
            raise InputError(f"{kind!r} is no kind of fault; use {', '.join(FAULT_KINDS)}.")
        if not 0 <= count <= MAX_FAULTS:
            raise InputError(f"{count} {kind} faults cannot be injected; give 0 to {MAX_FAULTS:,}.")


def parse_faults(flags: Iterable[str], turtles: int = 1) -> dict[str, int]:
    faults: Counter[str] = Counter()
    for flag in flags:
        kind, _, count = (part.strip() for part in flag.lower().partition(":"))
        if not count.isdecimal() or len(count) > 9:
            raise InputError(f"--fault is {flag!r}; write it as KIND:N, such as reboot:3.")
        faults[kind] += int(count)
    check_faults(faults, turtles)
    return dict(faults)
