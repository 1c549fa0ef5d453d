import json

import nbtlib

from tests.structures.saves.writer import V1_21_1, write_level, write_save
from turtlegp.structures.saves import open_save
from turtlegp.structures.saves.launchers import list_saves
from turtlegp.structures.saves.players import last_position

FOLDERS = {
    "AppData/Roaming/.minecraft/saves/A": ("Minecraft Launcher", None),
    "Library/Application Support/minecraft/saves/B": ("Minecraft Launcher", None),
    "elsewhere/pack/saves/C": ("Minecraft Launcher", "pack"),
    "curseforge/minecraft/Instances/ATM [9]/saves/D": ("CurseForge", "ATM [9]"),
    ".local/share/PrismLauncher/instances/p/.minecraft/saves/E": ("Prism Launcher", "p"),
    ".var/app/org.x.Prism/data/PrismLauncher/instances/q/minecraft/saves/F": (
        "Prism Launcher",
        "q",
    ),
    "Desktop/MultiMC/moved/m/.minecraft/saves/G": ("MultiMC", "m"),
    "AppData/Roaming/ModrinthApp/profiles/r/saves/H": ("Modrinth", "r"),
    "AppData/Roaming/ATLauncher/instances/a/saves/I": ("ATLauncher", "a"),
    "AppData/Local/.ftba/instances/f/saves/J": ("FTB App", "f"),
    "Documents/server/Wörld": ("Server", "server"),
}


def test_each_launchers_saves_are_listed_newest_first(tmp_path):
    for age, folder in enumerate(FOLDERS):
        write_level(
            tmp_path / folder, V1_21_1, f"§aWorld {age}", 100 - age, ("vanilla", "neoforge")
        )
    profiles = {"profiles": {"x": {}, "y": {"gameDir": str(tmp_path / "elsewhere/pack")}}}
    (tmp_path / "AppData/Roaming/.minecraft/launcher_profiles.json").write_text(
        json.dumps(profiles)
    )
    (tmp_path / "Desktop/MultiMC/multimc.cfg").write_bytes(b"A=b\r\nInstanceDir=moved\r\n")
    (tmp_path / "Documents/server/server.properties").write_bytes(b"level-name=W\\u00f6rld\r\n")
    saves = list_saves(tmp_path, here=tmp_path)
    found = [(s.path.relative_to(tmp_path).as_posix(), (s.launcher, s.instance)) for s in saves]
    assert found == list(FOLDERS.items())
    assert (saves[0].name, saves[0].game_version, saves[0].loader) == (
        "World 0",
        "1.21.1",
        "NeoForge",
    )


def test_a_damaged_level_is_listed_under_its_folders_name(tmp_path):
    (folder := tmp_path / ".minecraft/saves/Old").mkdir(parents=True)
    (folder / "level.dat").write_bytes(b"junk")
    (save,) = list_saves(tmp_path, here=tmp_path)
    assert (save.name, save.game_version) == ("Old", None)


def test_the_last_position_is_the_players_or_else_the_spawn(tmp_path):
    save = open_save(write_save(tmp_path))
    assert last_position(save) is None

    def write(name, text):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        nbtlib.File(nbtlib.parse_nbt(text)).save(tmp_path / name, gzipped=True)

    write("level.dat", "{Data:{SpawnX:1,SpawnY:70,SpawnZ:-2}}")
    assert last_position(save) == ((1, 70, -2), "east", "minecraft:overworld")
    write("players/data/a.dat", "{Pos:[-0.5d,64d,3.9d],Rotation:[-170f,0f],Dimension:'mod:moon'}")
    assert last_position(save) == ((-1, 64, 3), "north", "mod:moon")
