"""A site as JSON. The reader raises Malformed."""

from typing import Any

from turtlegp.game.geometry import EAST, HEADING_NAMES, Cell, Pose
from turtlegp.language.stored_values import Malformed, items, one_of, record, whole
from turtlegp.language.target_json import full_id, target_from_json, target_to_json
from turtlegp.site.location import Location
from turtlegp.site.site import MAX_MARGIN, MAX_OFFSET, Site
from turtlegp.structures.formats.limits import MAX_SIDE

_KEYS = ("homes", "storage", "margin", "land", "corner", "location", "foundations")
_MOST_HOMES = 64
_MOST_STORAGE = 1024
_WORLD_LIMIT = 30_000_000


def site_to_json(site: Site) -> dict[str, Any] | None:
    if site.is_default:
        return None
    location = site.location
    return {
        "homes": [list(map(int, home.cell)) for home in site.homes],
        "storage": [list(map(int, cell)) for cell in site.storage],
        "margin": site.margin,
        "land": site.land and target_to_json(site.land),
        "corner": list(map(int, site.corner)),
        "location": location
        and {
            "origin": list(map(int, location.origin)),
            "east": HEADING_NAMES[location.turns],
            "dimension": location.dimension,
        },
        "foundations": site.foundations,
    }


def site_from_json(value: object, size: Cell) -> Site:
    if value is None:
        return Site(size)
    stored = record(value, "the site", _KEYS)
    homes, storage = items(stored["homes"], "'homes'"), items(stored["storage"], "'storage'")
    whole(len(homes), "the number of homes", 1, _MOST_HOMES)
    whole(len(storage), "the number of chests", 0, _MOST_STORAGE)
    site = Site(
        size,
        tuple(Pose(*_cell(home), EAST) for home in homes),
        tuple(map(_cell, storage)),
        whole(stored["margin"], "the site's margin", 1, MAX_MARGIN),
        None if stored["land"] is None else target_from_json(stored["land"]),
        _cell(stored["corner"]),
        None if stored["location"] is None else _location(stored["location"]),
        whole(stored["foundations"], "the layers of foundations", 0, size[1] - 1),
    )
    # The homes widen the work area, so a file could claim any land by setting one far off.
    near = site.box.grown(MAX_OFFSET + _MOST_HOMES)
    if any(site.box.covers(home.cell) or not near.covers(home.cell) for home in site.homes):
        raise Malformed("a home is inside the box or far from it")
    return site


def _cell(value: object, limit: int = 2 * MAX_SIDE) -> Cell:
    x, y, z = (whole(n, "a coordinate", -limit, limit) for n in items(value, "a cell", 3))
    return x, y, z


def _location(value: object) -> Location:
    stored = record(value, "the site's location", ("origin", "east", "dimension"))
    turns = HEADING_NAMES.index(one_of(stored["east"], "the site's east", HEADING_NAMES))
    return Location(_cell(stored["origin"], _WORLD_LIMIT), turns, full_id(stored["dimension"]))
