"""The saves that the usual launchers keep on this computer."""

import json
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from turtlegp.errors import InputError
from turtlegp.files import read_text
from turtlegp.structures.releases import release_name, release_of
from turtlegp.structures.saves.folders import server_world
from turtlegp.structures.saves.save import read_level

# Patterns for a launcher's own folder. DATA is the system's folder for programs' data, and ANY is
# each of the places where a portable program ends up. All are tried on every system.
_LAUNCHERS = {
    "Minecraft Launcher": "DATA/.minecraft DATA/minecraft HOME/.minecraft "
    "HOME/.var/app/com.mojang.Minecraft/.minecraft",
    "CurseForge": "ANY/curseforge/minecraft",
    "Prism Launcher": "DATA/PrismLauncher ANY/PrismLauncher* HOME/scoop/persist/prismlauncher",
    "MultiMC": "DATA/multimc ANY/MultiMC ANY/mmc-*/MultiMC APPS/MultiMC.app/Data",
    "Modrinth": "DATA/ModrinthApp DATA/com.modrinth.theseus",
    "ATLauncher": "DATA/ATLauncher DATA/atlauncher ANY/ATLauncher "
    "HOME/.var/app/com.atlauncher.*/data APPS/ATLauncher.app/Contents/Java",
    "FTB App": "DATA/.ftba HOME/.ftba",
}
_GAME_FOLDERS = ("", ".minecraft", "minecraft")  # within an instance
_LOADERS = {"neoforge": "NeoForge", "forge": "Forge", "quilt": "Quilt", "fabric": "Fabric"}
_SETTINGS_LIMIT = 1 << 20


@dataclass(frozen=True)
class ListedSave:
    path: Path
    name: str
    launcher: str
    instance: str | None  # the modpack or profile
    game_version: str | None
    loader: str | None
    last_played: float  # in seconds since 1970

    def to_json(self) -> dict[str, object]:
        return asdict(self) | {"path": str(self.path)}


def list_saves(home: Path | None = None, here: Path | None = None) -> list[ListedSave]:
    """The last played first. Servers are looked for in and next to `here`, and round the home."""
    places = _places(home)
    found: dict[str, ListedSave] = {}
    for launcher, instance, folder in (*_launcher_saves(places), *_servers(places, here)):
        if os.path.isfile(folder / "level.dat") and not os.path.isdir(folder / "db"):
            found.setdefault(os.path.realpath(folder), _listed(folder, launcher, instance))
    return sorted(found.values(), key=lambda save: (-save.last_played, save.path))


def _listed(folder: Path, launcher: str, instance: str | None) -> ListedSave:
    level = read_level(folder)
    version = release_name(release_of(level.data_version)) if level.data_version else None
    # The game adds each new brand at the end.
    loaders = (_LOADERS.get(brand.lower()) for brand in reversed(level.brands))
    name = re.sub("§.?", "", level.name)
    loader = next(filter(None, loaders), None)
    return ListedSave(folder, name, launcher, instance, version, loader, level.saved_at)


def _places(home: Path | None) -> dict[str, list[Path]]:
    stated = [] if home else map(os.environ.get, ("APPDATA", "LOCALAPPDATA", "XDG_DATA_HOME"))
    system = [] if home else [Path("/Applications")]
    home = home or Path(os.path.expanduser("~"))
    data = ("AppData/Roaming", "AppData/Local", "Library/Application Support", ".local/share")
    flatpaks = _matching(home, ".var/app/*/data")
    usual = ("", "Documents", "Desktop", "Downloads", "Games", "OneDrive/Documents")
    return {
        "HOME": [home],
        "DATA": [*map(Path, filter(None, stated)), *(home / name for name in data), *flatpaks],
        "ANY": [home / name for name in (*usual, "OneDrive/Desktop")],
        "APPS": [home / "Applications", *system],
    }


def _launcher_saves(places: dict[str, list[Path]]) -> Iterator[tuple[str, str | None, Path]]:
    for launcher, patterns in _LAUNCHERS.items():
        for place, _, pattern in (entry.partition("/") for entry in patterns.split()):
            for root in (root for base in places[place] for root in _matching(base, pattern)):
                for save in _matching(root, "saves/*"):
                    yield launcher, None, save
                for instance in _instances(root):
                    for game in _GAME_FOLDERS:
                        for save in _matching(instance / game, "saves/*"):
                            yield launcher, instance.name, save


def _instances(root: Path) -> Iterator[Path]:
    for folder in ("instances", "Instances", "profiles", "versions"):
        yield from _matching(root, f"{folder}/*")
    for settings in ("prismlauncher.cfg", "multimc.cfg"):
        with suppress(InputError):
            text = read_text(root / settings, _SETTINGS_LIMIT)
            for moved in re.findall(r'^InstanceDir="?([^"\n\0]+)', text, re.MULTILINE):
                yield from _matching(root / moved, "*")
    # The Minecraft Launcher's profiles may each have a folder anywhere.
    with suppress(InputError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        text = read_text(root / "launcher_profiles.json", 16 * _SETTINGS_LIMIT)
        profiles = json.loads(text)["profiles"].values()
        yield from (Path(profile["gameDir"]) for profile in profiles if profile.get("gameDir"))


def _servers(
    places: dict[str, list[Path]], here: Path | None
) -> Iterator[tuple[str, str | None, Path]]:
    for base in (here or Path.cwd(), *places["ANY"]):
        for folder in (base, *_matching(base, "*")):
            if os.path.isfile(folder / "server.properties") and (world := server_world(folder)):
                yield "Server", folder.name, world


def _matching(folder: Path, pattern: str) -> list[Path]:
    """A folder that may not be read has nothing."""
    try:
        return sorted(folder.glob(pattern))
    except (OSError, ValueError):
        return []
