"""What the setup, or its undoing, would change in a world."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from bridge.server.advice import rule_host
from bridge.setup.address_rule import UnknownLayout, http_settings, with_rule, without_rule
from bridge.setup.changes import Change, content_of
from turtlegp.errors import InputError
from turtlegp.game.datapack import WORKS_IN, datapack_files
from turtlegp.structures.saves.folders import locate
from turtlegp.structures.saves.save import read_level

_CONFIG = "computercraft-server.toml"
_DATAPACK = Path("datapacks", "turtlegp")
_SHARED_CONFIG_SINCE = 3700  # the data version of Minecraft 1.20.4


@dataclass(frozen=True)
class SetupPlan:
    changes: tuple[Change, ...]
    notes: tuple[str, ...] = ()

    def lines(self) -> list[str]:
        return [*(line for change in self.changes for line in change.lines()), *self.notes]


def plan_setup(save: Path, bridge_url: str, datapack: bool = True) -> SetupPlan:
    save = _world_folder(save)
    config = next((path for path in _configs(save) if path.is_file()), None)
    if config is None:
        raise InputError(
            f"{save} has no {_CONFIG} yet; open that world once with CC:Tweaked installed, "
            "and close it again."
        )
    url = urlsplit(bridge_url)
    port = url.port or (443 if url.scheme == "https" else 80)
    edit = _edited(config, lambda text: with_rule(text, rule_host(bridge_url), port))
    changes, notes = [], []
    if edit.before != edit.after:
        if content_of(_backup_of(config)) is None:
            changes.append(Change(_backup_of(config), None, edit.before, "a backup"))
        changes.append(edit)
        if save not in config.parents:
            notes.append("That config holds for every world of this game.")
    http = http_settings((edit.after or b"").decode())
    for key in ("enabled", "websocket_enabled"):
        if http.get(key) is False:
            notes.append(f"Turtles stay cut off until you set {key} = true under [http] there.")
    if datapack and (files := _datapack_changes(save, install=True)):
        changes += files
        notes.append(f"Plan with --datapack to open trapdoors, fill pots and so on. {WORKS_IN}")
    return SetupPlan(tuple(changes), tuple(notes))


def plan_undo(save: Path) -> SetupPlan:
    """Only what the setup added goes; later changes to the config stay."""
    save = _world_folder(save)
    changes = []
    for config in filter(Path.is_file, _configs(save)):
        edit = _edited(config, without_rule)
        changes += [edit] if edit.before != edit.after else []
        if content_of(_backup_of(config)) == edit.after:
            changes.append(Change(_backup_of(config), edit.after, None, "the backup"))
    return SetupPlan((*changes, *_datapack_changes(save, install=False)))


def _world_folder(save: Path) -> Path:
    """No land is read, so a world that has none yet will do."""
    is_world = any((save / own).exists() for own in ("level.dat", "serverconfig"))
    return (
        Path(os.path.abspath(save)) if is_world and not (save / "db").exists() else locate(save)[0]
    )


def _configs(save: Path) -> list[Path]:
    """In the order in which the game looks. Every loader reads the world's own file if it is there.

    From 1.20.4, Fabric and NeoForge otherwise keep one for all worlds, beside the mods.
    """
    game = save.parent.parent if save.parent.name == "saves" else save.parent
    own, shared = save / "serverconfig" / _CONFIG, game / "config" / _CONFIG
    version = read_level(save).data_version
    return [own] if version and version < _SHARED_CONFIG_SINCE else [own, shared]


def _backup_of(config: Path) -> Path:
    return config.with_name(f"{config.name}.before-turtlegp")


def _edited(config: Path, edit: Callable[[str], str]) -> Change:
    before = content_of(config) or b""
    try:
        return Change(config, before, edit(before.decode()).encode(), "the address rule")
    except (UnknownLayout, UnicodeDecodeError) as error:
        why = error if isinstance(error, UnknownLayout) else "it is not UTF-8 text"
        raise InputError(
            f"Cannot edit {config}: {why}; change it by hand, as `turtlegp serve` describes."
        ) from None


def _datapack_changes(save: Path, install: bool) -> list[Change]:
    changes = []
    for name, text in datapack_files().items():
        path = save / _DATAPACK / name
        change = Change(path, content_of(path), text.encode() if install else None, "the datapack")
        changes += [change] if change.before != change.after else []
    return changes
