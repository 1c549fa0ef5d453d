import json

import pytest

from tests.bridge.control.running import running_bridge
from tests.bridge.control.test_planning_routes import rows, upload
from tests.structures.saves.writer import chest, turtle, write_save
from turtlegp.errors import InputError
from turtlegp.structures.block import Block

CONFIG = '[http]\n\t# My own note\n\t[[http.rules]]\n\t\thost = "$private"\n\t\taction = "deny"\n'


def launcher_save(home):
    """A meadow with a turtle that faces north, its chest, and a log two blocks ahead."""
    folder = home / ".minecraft" / "saves" / "Meadow"
    blocks = {
        (20, 64, 20): turtle("north", id=7, label="Bob"),
        (20, 64, 21): chest(),
        (21, 64, 18): Block.of("oak_log", axis="y"),
    }
    write_save(folder, blocks=blocks)
    (folder / "serverconfig").mkdir()
    (folder / "serverconfig" / "computercraft-server.toml").write_text(CONFIG)
    return folder


@pytest.fixture
def save(served, tmp_path):
    launcher_save(tmp_path)
    (listed,) = served.api.get("saves")["saves"]
    return served.api.get(f"saves/{listed['id']}")


def test_a_launchers_save_is_found_with_its_version_and_turtle(save):
    assert (save["game_version"], save["spot"][1]) == ("1.20.1", 64)
    assert save["turtles"] == [{"name": "Bob", "at": [20, 64, 20, "north"], "world": save["id"]}]


def test_a_preview_says_where_to_stand_and_what_is_in_the_way(served, save):
    path = f"structures/{upload(served).json['id']}/preview"
    preview = served.api.post(path, {"world": save["id"]})
    site, scene = preview["site"], preview["scene"]
    assert site["directions"] == [
        "Stand the turtle at 20 64 20, facing north.",
        "Put a chest right behind it, at 20 64 21.",
        "The build fills the box from 20 64 17 to 21 64 19.",
    ]
    assert site["forceload"] == ["/forceload add 17 14 24 22"]
    assert site["in_the_way"] == [{"block": "minecraft:oak_log", "count": 1}]
    assert rows(scene["dug"], 3) == [[1, 0, 1]]
    land = {(x, y, z): scene["palette"][n]["name"] for x, y, z, n in rows(scene["land"], 4)}
    assert land[1, 0, 1].startswith("minecraft:oak_log")

    moved = served.api.post(path, {"world": save["id"], "offset": "0,0,2"})
    assert (moved["site"]["in_the_way"], moved["scene"]["homes"]) == ([], [[-1, 0, -2, 0]])


def test_a_preview_says_where_a_row_of_turtles_stands(served, save):
    path = f"structures/{upload(served).json['id']}/preview"
    preview = served.api.post(path, {"world": save["id"], "turtles": 4})
    assert "Stand 3 more to its right" in preview["site"]["directions"][2]
    assert preview["scene"]["homes"] == [[-1, 0, z, 0] for z in range(4)]
    with pytest.raises(InputError, match="1 to 64 turtles"):
        served.api.post(path, {"turtles": 65})


def test_nothing_but_a_save_is_opened_and_the_refusal_tells_nothing(served, tmp_path):
    (tmp_path / "private").mkdir()
    (tmp_path / "private" / "diary.dat").write_text("dear diary")
    paths = [tmp_path / name for name in ("private", "private/diary.dat", "absent", "\0")]
    answers = [
        served.request("POST", "/api/v1/saves", json.dumps({"path": str(path)}))
        for path in [*paths, "", "relative"]
    ]
    assert len({(answer.status, answer.body) for answer in answers}) == 1
    assert answers[0].status == 400

    write_save(tmp_path / "world")
    for field in ("world", "site"):
        with pytest.raises(InputError, match="no such"):
            path = f"structures/{upload(served).json['id']}/preview"
            served.api.post(path, {field: str(tmp_path / "world"), "at": "20,64,20,east"})


def test_a_folder_that_was_typed_is_remembered(served, tmp_path):
    write_save(tmp_path / "far" / "away")
    with running_bridge(tmp_path / "other") as first:
        added = first.api.post("saves", {"path": f'"{tmp_path / "far" / "away"}" '})
    with running_bridge(tmp_path / "other") as second:
        assert second.api.get(f"saves/{added['id']}") == added


def test_setup_changes_only_what_was_shown_and_can_be_undone(served, save, tmp_path):
    (config,) = tmp_path.glob(".minecraft/**/computercraft-server.toml")
    path = f"saves/{save['id']}/setup"
    shown = served.api.get(path)
    assert any('action = "allow"' in line for line in shown["lines"])
    assert config.read_text() == CONFIG

    config.write_text(edited := CONFIG.replace("own", "other"))
    with pytest.raises(InputError, match="changed since you looked"):
        served.api.post(path, {"digest": shown["digest"]})
    served.api.post(path, {"digest": served.api.get(path)["digest"]})
    assert "allow" in config.read_text()
    served.api.post(path, {"digest": served.api.get(f"{path}?undo=true")["digest"], "undo": True})
    assert config.read_text() == edited
