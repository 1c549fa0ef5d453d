"""How much of a schematic was below the ground where it first stood."""

import numpy as np

from turtlegp.structures.catalogue import expand
from turtlegp.structures.structure import Cell, Structure
from turtlegp.structures.transforms import occupied_bounds

_TOPSOIL = frozenset(
    expand(
        "minecraft:{grass_block,{,coarse_,rooted_}dirt,{dirt,grass}_path,podzol,mycelium,farmland,"
        "{,red_}sand,gravel,mud,moss_block,snow_block,soul_{sand,soil},{crimson,warped}_nylium,"
        "netherrack,end_stone}"
    )
)
_LEAST_CELLAR = 3  # a floor, a layer of air and a ceiling


def suggested_offset(structure: Structure) -> tuple[Cell, str] | None:
    """The offset that sinks its ground layers or its cellar, and a sentence that offers it."""
    if depth := _ground_layers(structure):
        found = "lowest layer is" if depth == 1 else f"lowest {depth} layers are"
        reason = f"The schematic's {found} ground"
    elif depth := _cellar_layers(structure):
        reason = f"The schematic seems to have a cellar, with its door {depth} blocks up"
    else:
        return None
    return (0, -depth, 0), f"{reason}: --offset 0,{-depth},0 --clear sinks that into your land."


def _ground_layers(structure: Structure) -> int:
    """Up to the first layer that is mostly topsoil, or has a rim of it, with no more above."""
    (x0, y0, z0), (x1, y1, z1) = occupied_bounds(structure)
    cells = structure.cells[x0 : x1 + 1, : y1 + 1, z0 : z1 + 1]
    soil = np.array([block.name in _TOPSOIL for block in structure.palette])[cells]
    rim = np.concatenate([soil[0].T, soil[-1].T, soil[:, :, 0], soil[:, :, -1]])
    is_ground = np.maximum(rim.mean(axis=0), soil.mean(axis=(0, 2))) >= 0.5
    # A turf roof has a room under it.
    is_ground[y0 + 1 :] &= (cells[:, y0:-1] != 0).mean(axis=(0, 2)) >= 0.5
    for y in range(y0, y1):
        if is_ground[y] and not is_ground[y + 1]:
            return y + 1
    return 0


def _cellar_layers(structure: Structure) -> int:
    """Up to the lowest outer door, if a closed room lies under it and no steps lead up to it."""
    filled = structure.cells != 0
    is_door = np.array([b.name.endswith("_door") for b in structure.palette])
    doors = np.argwhere(is_door[structure.cells])
    for x, y, z in doors[np.argsort(doors[:, 1], kind="stable")].tolist():
        views = filled[:x, y, z], filled[x + 1 :, y, z], filled[x, y, :z], filled[x, y, z + 1 :]
        if all(view.any() for view in views):
            continue
        if y < _LEAST_CELLAR:
            return 0
        under_floor = _enclosed(filled[:, y - 1])
        layers = [(filled[:, lower], _enclosed(filled[:, lower])) for lower in range(y - 1)]
        has_steps = any((blocks & ~under_floor).any() for blocks, _ in layers)
        blocks, inside = layers[-1]
        is_room = (inside & ~blocks).any() and 2 * inside.sum() > under_floor.sum()
        return y if is_room and not has_steps else 0
    return 0


def _enclosed(layer: np.ndarray) -> np.ndarray:
    """The cells that are a block, or have one in each of the four directions."""
    sides = [np.maximum.accumulate(layer, axis) for axis in (0, 1)]
    sides += [np.flip(np.maximum.accumulate(np.flip(layer, axis), axis), axis) for axis in (0, 1)]
    return np.logical_and.reduce(sides)
