import pytest

from tests.bridge.control.running import row_program, running_bridge
from tests.bridge.rig import STONE
from turtlegp.errors import InputError
from turtlegp.structures.block import COBBLESTONE


def deploy(served, **order):
    order = {"program": served.upload(row_program()), "turtle": "virtual", **order}
    return served.api.post("jobs", order)["id"]


@pytest.mark.parametrize(
    ("order", "complaint"),
    [
        ({"program": "unknown"}, "no such program"),
        ({"turtle": "nobody"}, "No turtle is called 'nobody'"),
        ({"turtle": None, "speed": 5}, "Only a virtual turtle"),
        ({"speed": 0}, "speed must be"),
        ({"check": "hasty"}, "must be quick or surface or full"),
    ],
)
def test_a_deployment_that_cannot_be_leaves_no_job(served, order, complaint):
    with pytest.raises(InputError, match=complaint):
        deploy(served, **order)
    assert served.api.get("status")["jobs"] == []


@pytest.mark.parametrize(("order", "check"), [({}, "full"), ({"check": "quick"}, "quick")])
def test_a_job_ends_with_the_check_that_was_asked_for(served, order, check):
    job = deploy(served, **order)
    served.job_when(job, state="done", verified=True)
    assert served.api.get(f"jobs/{job}/report")["check"] == check


def test_an_unknown_job_is_not_found(served):
    for method, path in [("GET", "9"), ("GET", "9/scene"), ("POST", "9/pause"), ("GET", "x")]:
        assert served.request(method, f"/api/v1/jobs/{path}").status == 404


def test_orders_that_do_not_fit_are_refused_in_words(served):
    job = deploy(served, verify=False)
    served.job_when(job, state="done")
    with pytest.raises(InputError, match="is done, so it cannot be paused"):
        served.api.post(f"jobs/{job}/pause")
    with pytest.raises(InputError, match="no report yet"):
        served.api.get(f"jobs/{job}/report")
    with pytest.raises(InputError, match="all of x, y, z and facing"):
        served.api.post(f"jobs/{job}/resume", {"x": 1})


def test_the_secret_and_a_jobs_scene_and_report_outlive_a_restart(tmp_path):
    with running_bridge(tmp_path) as first:
        job = deploy(first)
        first.job_when(job, state="done")
        scene = first.api.get(f"jobs/{job}/scene")
    with running_bridge(tmp_path) as second:
        assert second.address.secret == first.address.secret
        assert second.api.get(f"jobs/{job}/scene") == scene
        assert second.api.get(f"jobs/{job}/report")["verified"]


def test_a_job_short_of_an_item_lists_it_and_ends_once_it_is_swapped(served):
    turtle = served.connect_turtle(inventory={COBBLESTONE.name: 2, STONE: 5})
    job = deploy(served, turtle=None)
    served.job_when(job, waiting="supplies")
    listed = served.api.get(f"jobs/{job}/list")["shopping_list"]
    assert [(line["item"], line["count"]) for line in listed] == [(COBBLESTONE.name, 1)]
    served.api.post(f"jobs/{job}/swap", {"item": "cobblestone", "other": "stone"})
    ended = served.job_when(job, state="done", verified=True)
    assert served.call(turtle.structure).materials() == {COBBLESTONE.name: 2, STONE: 1}
    now = served.api.get(f"jobs/{job}/now")
    assert now["revision"] == ended["revision"]
    assert STONE in [look["name"] for look in now["palette"]]

    assert served.api.post("jobs/forget") == {"forgotten": 1}
    assert served.request("GET", f"/api/v1/jobs/{job}").status == 404


def test_a_job_says_whether_its_turtle_is_connected(served):
    job = deploy(served, verify=False)
    served.job_when(job, state="done", connected=True)
    assert served.api.get(f"jobs/{job}") == served.call(served.bridge.job, job)


def test_a_new_token_changes_the_install_line(served):
    before = served.api.get("status")["install_line"]
    assert served.api.post("token")["install_line"] not in (before, None)
