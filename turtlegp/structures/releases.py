"""Java Edition releases and the data versions by which files name them."""

import re

from turtlegp.errors import InputError

Release = tuple[int, ...]

DATA_VERSIONS: dict[Release, int] = {
    (major, minor, patch): version
    for (major, minor), versions in {
        (1, 13): (1519, 1628, 1631),
        (1, 14): (1952, 1957, 1963, 1968, 1976),
        (1, 15): (2225, 2227, 2230),
        (1, 16): (2566, 2567, 2578, 2580, 2584, 2586),
        (1, 17): (2724, 2730),
        (1, 18): (2860, 2865, 2975),
        (1, 19): (3105, 3117, 3120, 3218, 3337),
        (1, 20): (3463, 3465, 3578, 3698, 3700, 3837, 3839),
        (1, 21): (3953, 3955, 4080, 4082, 4189, 4325, 4435, 4438, 4440, 4554, 4556, 4671),
        (26, 1): (4786, 4788, 4790),
        (26, 2): (4903,),
        (26, 3): (5023,),
    }.items()
    for patch, version in enumerate(versions)
}
# Files with no version of their own, and those translated from 1.12 or Bedrock, get this one.
DEFAULT_RELEASE: Release = (1, 20, 1)
LAST_NUMERIC_DATA_VERSION = 1343  # 1.12.2
FLATTENING_DATA_VERSION = 1451  # the first snapshot with modern block names


def parse_release(text: str) -> Release:
    """A release such as 1.21, or any later than the known ones that is numbered by year."""
    if match := re.fullmatch(r"([0-9]{1,2})\.([0-9]{1,2})(?:\.([0-9]{1,2}))?", text.strip()):
        release = tuple(int(part or 0) for part in match.groups())
        if release in DATA_VERSIONS or release > (26, 1, 0):
            return release
    raise InputError(
        f"{text[:40]!r} is not a Java Edition release from 1.13 on; write it like 1.20.1 or 1.21."
    )


def release_name(release: Release) -> str:
    return ".".join(map(str, release if release[2] else release[:2]))


def data_version_of(release: Release) -> int:
    return max(version for known, version in DATA_VERSIONS.items() if known <= release)


def release_of(data_version: int) -> Release:
    """A snapshot counts as the release that it led to."""
    later = (release for release, version in DATA_VERSIONS.items() if version >= data_version)
    return min(later, default=max(DATA_VERSIONS))
