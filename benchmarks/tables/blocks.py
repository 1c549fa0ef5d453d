"""The blocks of each release, with their properties."""

from collections.abc import Iterator

from benchmarks.tables.source import CREDIT, Source
from turtlegp.structures.catalogue import expand
from turtlegp.structures.releases import DEFAULT_RELEASE, parse_release

FILE = "turtlegp/structures/vanilla_blocks.txt"

# Each release that added blocks, and a version that has none of a later, unfinished update.
RELEASES = {
    **{"1.13": "1.13.2", "1.14": "1.14.4", "1.15": "1.15.2", "1.16": "1.16.2", "1.17": "1.17"},
    **{version: version for version in expand("1.{19,20,20.2}")},
    "1.20.3": None,
    "1.21": "1.21.1",
    **{version: version for version in expand("1.21.{4,5,6,9} 26.1")},
    "26.2": None,
}
# What minecraft-data lacks, or cannot tell from an unfinished update: blocks, and one like them.
STONES = "{{,polished_}{sulfur,cinnabar},{sulfur,cinnabar}_brick}"
ALIKE = {
    "1.20.3": {"short_grass": "grass"},
    "26.2": {
        "{,polished_,chiseled_}{sulfur,cinnabar} {sulfur,cinnabar}_bricks": "stone",
        **{f"{STONES}_{kind}": f"brick_{kind}" for kind in ("stairs", "slab", "wall")},
        "sulfur_spike": "pointed_dripstone",
    },
}
UNLIKE = {
    "26.2": {
        "potent_sulfur": {"potent_sulfur_state": expand("dry wet dormant erupting continuous")}
    }
}

Properties = dict[str, list[str]]


def properties_of(entry) -> Properties:
    """The default first. A state's id counts through the values, the last property fastest."""
    number, properties = entry["defaultState"] - entry["minStateId"], {}
    for state in reversed(entry.get("states", [])):
        count = state["num_values"]
        values = ["true", "false"] if state["type"] == "bool" else state.get("values", range(count))
        values = [str(value).lower() for value in values]
        number, default = divmod(number, count)
        properties[state["name"]] = [values.pop(default), *values]
    return dict(sorted(properties.items()))


def lines(source: Source) -> Iterator[str]:
    known: dict[str, Properties] = {}
    added: dict[str, dict[str, list[str]]] = {}  # by release and block: the new properties
    for release, version in RELEASES.items():
        entries = source.java(version, "blocks") if version else []
        blocks = {entry["name"]: properties_of(entry) for entry in entries} | UNLIKE.get(
            release, {}
        )
        blocks |= {
            n: known[like] for ns, like in ALIKE.get(release, {}).items() for n in expand(ns)
        }
        added[release] = {}
        for name, properties in blocks.items():
            keys = [key for key in properties if key not in known.get(name, ())]
            if keys or name not in known:
                added[release][name] = keys
            own = known.setdefault(name, {})
            for key, values in properties.items():
                # Where a default has changed, that of the default release counts.
                earlier = own.get(key, [])
                is_later = parse_release(release) > DEFAULT_RELEASE
                own[key] = list(dict.fromkeys(earlier + values if is_later else values + earlier))

    yield CREDIT
    yield "# The blocks that each release added, and after a colon their properties, the default"
    yield "# value first. A block that is listed again gained properties in that release."
    for release, blocks in added.items():
        yield f"[{release}]"
        alike: dict[str, list[str]] = {}
        for name, keys in blocks.items():
            text = " ".join(f"{key}={','.join(known[name][key])}" for key in keys)
            alike.setdefault(text, []).append(name)
        for text, names in alike.items():
            yield " ".join(names) + (f" : {text}" if text else "")
