"""Where in a save's folder each dimension lies, and what a wrong folder is."""

import os
import re
from pathlib import Path

from turtlegp.errors import InputError
from turtlegp.files import read_bytes

OVERWORLD, NETHER, END = "minecraft:overworld", "minecraft:the_nether", "minecraft:the_end"
# From 26.1 these too lie in dimensions/NAMESPACE/NAME, as those of mods always have.
_OLD_FOLDERS = {"": OVERWORLD, "DIM-1": NETHER, "DIM1": END}
_NAME_IT = "name the world's folder, which holds level.dat"
_BEDROCK = "a Bedrock Edition world, and turtles exist only in Java Edition; name a Java save"


def locate(path: Path) -> tuple[Path, str | None]:
    """The save that `path` means, and the dimension if `path` is one dimension's folder."""
    if not os.path.exists(path):
        raise InputError(f"{path} does not exist; {_NAME_IT}.")
    folder = Path(os.path.abspath(path))
    if folder.is_file() and folder.suffix in (".dat", ".mca"):
        folder = folder.parent
    if folder.name == "region" and not (folder / "region").is_dir():
        folder = folder.parent
    folder = server_world(folder) or folder
    if not (dimensions := region_folders(folder)):
        raise InputError(f"{path} is {_what_else(folder)}.")
    if not (folder / "level.dat").exists():
        for save in folder.parents[:5]:
            if folder.relative_to(save).parts[0] in ("dimensions", *_OLD_FOLDERS):
                for dimension, region in region_folders(save).items():
                    if region == dimensions.get(OVERWORLD):
                        return save, dimension
    return folder, None


def region_folders(save: Path) -> dict[str, Path]:
    """By dimension, the overworld first. Where an upgrade has left both, the new layout wins."""
    found = {name: save / folder / "region" for folder, name in _OLD_FOLDERS.items()}
    # Only the folders of a name are searched, never the thousands of files in region/.
    for depth in ("*/*", "*/*/*", "*/*/*/*"):
        for region in sorted(save.glob(f"dimensions/{depth}/region")):
            namespace, *name = region.parent.relative_to(save / "dimensions").parts
            if _has(region, "*.mca"):
                found[f"{namespace}:{'/'.join(name)}"] = region
    return {name: region for name, region in found.items() if _has(region, "*.mca")}


def server_world(folder: Path) -> Path | None:
    """The world that a server in this folder runs."""
    try:
        settings = read_bytes(folder / "server.properties", 1 << 20).decode(errors="replace")
    except InputError:
        return None
    stated = re.search(r"^\s*level-name\s*[=:][ \t]*(\S[^\r\n]*)", settings, re.MULTILINE)
    name = re.sub(r"\\u([0-9a-fA-F]{4})|\\(.)", _unescaped, stated[1]) if stated else "world"
    return folder / name if os.path.isdir(folder / name) else None


def _unescaped(escape: re.Match[str]) -> str:
    return chr(int(escape[1], 16)) if escape[1] else escape[2]


def _has(folder: Path, pattern: str) -> bool:
    return os.path.isdir(folder) and any(folder.glob(pattern))


def _what_else(path: Path) -> str:
    if path.suffix.lower() == ".mcworld" or _has(path, "levelname.txt") or _has(path, "db/CURRENT"):
        return _BEDROCK
    if path.is_file():
        is_archive = path.suffix.lower() in (".zip", ".rar", ".7z", ".gz", ".tar")
        return f"an archive; unpack it and {_NAME_IT}" if is_archive else f"a file; {_NAME_IT}"
    if _has(path, "region/*.mcr"):
        return "a world from before Minecraft 1.2; open it in your game first"
    if _has(path, "region/*.linear"):
        return "a world in the Linear format; convert it to .mca region files"
    if _has(path, "level.dat") or (path / "region").is_dir():
        if _has(path, "db"):
            return _BEDROCK
        return "a world with no land saved yet; open it in the game, then save and quit"
    inside = sorted([*path.glob("*/level.dat"), *path.glob("saves/*/level.dat")])
    if inside:
        return f"a folder of worlds; name one of them, such as {inside[0].parent}"
    return f"not a Minecraft world; {_NAME_IT}"
