import base64
import json
import multiprocessing

import numpy as np
import pytest

from bridge.control import limits
from tests.bridge.control.running import eventually, row_program, running_bridge
from turtlegp.errors import InputError
from turtlegp.game.game import Correction
from turtlegp.language.lua import export_lua
from turtlegp.language.prediction import simulate
from turtlegp.language.program_file import program_from_json
from turtlegp.structures.block import Block
from turtlegp.structures.formats import schem_bytes
from turtlegp.structures.structure import Structure

PORCH = Structure.from_blocks(
    (3, 1, 2),
    {
        (0, 0, 0): Block.of("stone"),
        (1, 0, 0): Block.of("oak_slab", type="double"),
        (2, 0, 0): Block.of("oak_slab", type="bottom"),
        (2, 0, 1): Block.of("nether_portal", axis="x"),
    },
)


def upload(served, content=None, name="my%20porch.schem"):
    content = schem_bytes(PORCH) if content is None else content
    return served.request("POST", f"/api/v1/structures?name={name}", content)


def rows(packed, width):
    return np.frombuffer(base64.b64decode(packed), "<i4").reshape(-1, width).tolist()


def test_an_upload_gives_its_shopping_list_and_what_cannot_be_placed(served):
    summary = upload(served).json
    assert (summary["name"], summary["size"], summary["blocks"]) == ("my porch", [3, 1, 2], 4)
    bought = [(line["item"], line["count"]) for line in summary["shopping_list"]]
    assert bought == [("minecraft:oak_slab", 3), ("minecraft:stone", 1)]
    assert [(each["block"], each["count"]) for each in summary["caveats"]] == [
        ("minecraft:nether_portal", 1)
    ]
    assert served.api.get(f"structures/{summary['id']}") == summary


def test_a_scene_has_every_block_and_its_shape(served):
    scene = served.api.get(f"structures/{upload(served).json['id']}/scene")
    looks = {(x, y, z): scene["palette"][index] for x, y, z, index in rows(scene["blocks"], 4)}
    assert {cell: Block.parse(look["name"]) for cell, look in looks.items()} == dict(PORCH.blocks())
    assert looks[2, 0, 0]["boxes"] == [[0, 0, 0, 1, 0.5, 1]]


def test_adjustments_start_from_the_file_each_time(served):
    turned = served.api.post(f"structures/{upload(served).json['id']}/adjust", {"rotate": 90})
    assert turned["size"] == [2, 1, 3]
    assert served.api.post(f"structures/{turned['id']}/adjust", {})["size"] == [3, 1, 2]
    with pytest.raises(InputError, match="45 degrees"):
        served.api.post(f"structures/{turned['id']}/adjust", {"rotate": 45})


@pytest.mark.parametrize("content", [b"", b"<!doctype html><html>", schem_bytes(PORCH)[:60]])
@pytest.mark.parametrize("kind", ["structures", "programs"])
def test_a_bad_file_is_named_in_one_sentence(served, kind, content):
    answer = served.request("POST", f"/api/v1/{kind}?name=castle.bin", content)
    assert answer.status == 400
    assert answer.json["error"].startswith("castle.bin")


def test_examples_are_opened_by_name_and_never_by_path(served):
    assert "cottage" in served.api.get("status")["examples"]
    assert served.api.post("structures?example=cottage")["name"] == "cottage"
    assert served.request("POST", "/api/v1/structures?example=../worlds/cottage").status == 404


def test_swapping_and_skipping_change_the_list_and_its_csv(served):
    asked = {"replace": ["oak=birch"], "skip": ["stone"]}
    changed = served.api.post(f"structures/{upload(served).json['id']}/adjust", asked)
    assert [line["item"] for line in changed["shopping_list"]] == ["minecraft:birch_slab"]
    assert changed["raw_materials"] == [{"item": "minecraft:birch_log", "count": 1}]
    listed = served.request("GET", f"/api/v1/structures/{changed['id']}/csv").body.decode()
    assert listed.splitlines()[1:] == ["minecraft:birch_slab,3,64,1"]


def test_a_programs_scene_has_its_route_step_by_step(served):
    route = served.api.get(f"programs/{served.upload(row_program(2))}/scene")["route"]
    along = [(x, y) for x, y, _, _ in rows(route["poses"], 4)]
    assert along == [(-1, 0), (-1, 1), (0, 1), (0, 1), (1, 1), (1, 1), (0, 1), (-1, 1), (-1, 0)]
    assert rows(route["changes"], 5) == [[3, 0, 0, 0, 1], [5, 1, 0, 0, 1]]


def test_a_training_streams_its_curve_and_stops_early_with_its_best(served):
    reversed_stairs = (Correction("#stairs", "turn", "2"),)
    served.call(served.bridge._games.keep, "a game", corrections=reversed_stairs)
    order = {"structure": upload(served).json["id"], "seconds": 3600, "engine": "routes"}
    path = f"trainings/{served.api.post('trainings', order)['id']}"
    eventually(lambda: (served.api.get(path)["last"] or {"type": "status"})["type"] != "status")
    assert served.api.post(f"{path}/stop")["running"]

    stream = served.request("GET", f"/api/v1/{path}/events").body
    *earlier, last = map(json.loads, stream.splitlines())
    assert any(event["type"] == "progress" and event["best"] > 0 for event in earlier)
    assert last["type"] == "done"
    summary = served.api.get(f"programs/{last['program']}")
    program = program_from_json(served.api.get(f"programs/{last['program']}/file"))
    assert summary["exact"]
    assert program.game.corrections == reversed_stairs and "reversed" in last["lines"][0]
    assert summary["ticks"] == simulate(program).ticks
    assert [caveat["block"] for caveat in summary["caveats"]] == ["minecraft:nether_portal"]
    lua = served.request("GET", f"/api/v1/programs/{last['program']}/lua").body.decode()
    assert lua == export_lua(program)


def test_a_training_whose_process_dies_says_so_and_frees_its_place(served, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TRAININGS", 1)
    order = {"structure": upload(served).json["id"], "seconds": 3600}
    before = set(multiprocessing.active_children())
    training = served.api.post("trainings", order)
    assert served.request("POST", "/api/v1/trainings", json.dumps(order)).status == 409
    (process,) = eventually(lambda: set(multiprocessing.active_children()) - before)
    process.kill()
    stream = served.request("GET", f"/api/v1/trainings/{training['id']}/events").body
    assert "no result" in json.loads(stream.splitlines()[-1])["text"]
    assert served.api.post("trainings", order)["running"]


def test_no_training_outlives_the_bridge(tmp_path):
    before = set(multiprocessing.active_children())
    with running_bridge(tmp_path) as served:
        served.api.post("trainings", {"structure": upload(served).json["id"], "seconds": 3600})
        eventually(lambda: set(multiprocessing.active_children()) - before)
    assert set(multiprocessing.active_children()) <= before
