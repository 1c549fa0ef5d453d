import io
import tomllib
from pathlib import Path

import pytest

from bridge.setup import apply, plan_setup, plan_undo
from tests.structures.saves.writer import write_level
from turtlegp.errors import InputError

CONFIG = """\
#My own note
need_fuel = true

[http]
\tenabled = true

\t#Which addresses may be reached
\t[[http.rules]]
\t\t#Local ones
\t\thost = "$private"
\t\taction = "deny"

\t[[http.rules]]
\t\thost = "*"
\t\taction = "allow"

[turtle]
\tcan_push = true
"""
OURS = {"host": "127.0.0.1", "port": 8765, "action": "allow"}
URL = "http://127.0.0.1:8765"
V1_20_1, V1_21 = 3465, 3953


def game(root, world="saves/w", config="saves/w/serverconfig", version=V1_20_1, text=CONFIG):
    write_level(root / world, version)
    (root / config).mkdir(parents=True, exist_ok=True)
    path = root / config / "computercraft-server.toml"
    path.write_bytes(text.encode())
    return root / world, path


def rules(path):
    return tomllib.loads(path.read_text("utf-8-sig"))["http"]["rules"]


def files(root):
    return {path: path.read_bytes() for path in root.rglob("*") if path.is_file()}


@pytest.mark.parametrize("text", [CONFIG, "\ufeff" + CONFIG.replace("\n", "\r\n")])
def test_it_shows_asks_keeps_a_backup_and_undoes(cli, tmp_path, monkeypatch, text):
    save, config = game(tmp_path, text=text)
    before = files(tmp_path)
    for answer in ("n\n", ""):
        monkeypatch.setattr("sys.stdin", io.StringIO(answer))
        declined = cli("setup", save)
        assert (declined.code, files(tmp_path)) == (1, before)
        assert 'host = "127.0.0.1"' in declined.err

    monkeypatch.setattr("sys.stdin", io.StringIO("Yes\n"))
    assert cli("setup", save).code == 0
    assert [rule["host"] for rule in rules(config)] == ["127.0.0.1", "$private", "*"]
    assert set(before[config].splitlines(True)) < set(config.read_bytes().splitlines(True))
    assert Path(f"{config}.before-turtlegp").read_bytes() == before[config]
    assert (save / "datapacks/turtlegp/pack.mcmeta").is_file()
    assert cli("setup", save, "--json").json["changed"] == []

    assert cli("setup", save, "--undo", "--yes").code == 0
    assert files(tmp_path) == before
    assert not (save / "datapacks/turtlegp").exists()


@pytest.mark.parametrize(("world", "config"), [("saves/w", "config"), ("world", "config")])
def test_newer_games_keep_the_config_beside_the_mods(tmp_path, world, config):
    save, path = game(tmp_path, world, config, V1_21)
    apply(plan_setup(save, URL).changes)
    assert rules(path)[0] == OURS
    write_level(save, V1_20_1)
    with pytest.raises(InputError, match="open that world once"):
        plan_setup(save, URL)


def test_a_worlds_own_config_wins(tmp_path):
    _, shared = game(tmp_path, config="config", version=V1_21)
    save, own = game(tmp_path, version=V1_21)
    apply(plan_setup(save, URL).changes)
    assert (rules(own)[0], shared.read_text()) == (OURS, CONFIG)


def test_another_address_replaces_ours_and_undo_keeps_the_players_later_edits(tmp_path):
    save, config = game(tmp_path)
    apply(plan_setup(save, URL).changes)
    apply(plan_setup(save, "http://[::1]:9000").changes)
    assert rules(config)[:-2] == [{"host": "[::1]", "port": 9000, "action": "allow"}]
    config.write_text(config.read_text().replace("can_push = true", "can_push = false"))
    apply(plan_undo(save).changes)
    assert config.read_text() == CONFIG.replace("can_push = true", "can_push = false")


@pytest.mark.parametrize("text", ["[http", "a = 1", '[http]\nrules = [{host = "*"}]'])
def test_a_config_that_cannot_be_edited_safely_is_left_alone(cli, tmp_path, text):
    save, config = game(tmp_path, text=text)
    outcome = cli("setup", save, "--yes")
    assert (outcome.code, outcome.err.count("\n"), config.read_text()) == (2, 1, text)


def test_a_file_that_changed_after_it_was_shown_is_not_overwritten(tmp_path):
    save, config = game(tmp_path)
    plan = plan_setup(save, URL)
    config.write_text(CONFIG + "#later\n")
    with pytest.raises(InputError, match="changed meanwhile"):
        apply(plan.changes)
    assert config.read_text().endswith("#later\n")
