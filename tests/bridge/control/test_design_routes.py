import json

import pytest

from turtlegp.errors import InputError


def test_the_chosen_plants_are_bred_shown_and_built(served):
    first = served.api.post("gardens", {"seed": 3})
    path = f"gardens/{first['id']}"
    second = served.api.post(f"{path}/breed", {"parents": [4]})
    assert (second["generation"], second["plants"][0]) == (2, first["plants"][4])
    assert served.request("GET", f"/api/v1/{path}/plants/1/picture").body.startswith(b"\x89PNG")
    assert served.request("GET", f"/api/v1/{path}/plants/99/picture").status == 404
    with pytest.raises(InputError):
        served.api.post(f"{path}/breed", {"parents": []})
    assert served.api.post(f"{path}/undo") == first

    served.api.post(f"{path}/materials", {"stem": "birch_wood"})
    plant = served.api.post(f"{path}/plants/4/structure")
    assert plant["blocks"] == first["plants"][4]["blocks"]
    assert "minecraft:birch_wood" in [line["item"] for line in plant["shopping_list"]]


def test_examples_give_a_program_that_takes_a_size(served):
    ids = {size: served.api.post(f"structures?example=tower-{size}")["id"] for size in (3, 4, 6)}
    with pytest.raises(InputError, match="size of its own"):
        served.api.post("generalisations", {"examples": [f"3={ids[3]}", f"3={ids[4]}"]})
    order = {"examples": [f"{size}={key}" for size, key in ids.items()], "seconds": 600}
    events = f"/api/v1/trainings/{served.api.post('generalisations', order)['id']}/events"
    done = json.loads(served.request("GET", events).body.splitlines()[-1])
    sized = served.api.post(f"programs/{done['program']}/size", {"size": 4})
    assert sized["exact"] and sized["blocks"] == served.api.get(f"structures/{ids[4]}")["blocks"]
    assert (sized["sizes"]["program"], sized["sizes"]["chosen"]) == (done["program"], 4)
    order = {"program": done["program"], "size": 4, "turtle": "virtual"}
    assert served.api.post("jobs", order)["blocks"] == sized["blocks"]
