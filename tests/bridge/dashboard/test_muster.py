"""The tick box that has one turtle set up the others."""

from tests.bridge.dashboard.test_dashboard import NO_WEBGL, choose_file, go_to, press
from tests.bridge.jobs.test_muster import program_of
from turtlegp.language.program_file import program_bytes


def test_one_turtle_takes_the_others_from_the_chest(page, expect, served):
    page.add_init_script(NO_WEBGL)
    page.goto(served.address.link)
    choose_file(page, "p.json", program_bytes(program_of()))
    expect(page.locator("#deploy")).to_have_text("Build it with 3 virtual turtles")
    go_to(page, "build")
    page.check("#from-chest")
    expect(page.locator("#program-lines")).to_contain_text("Leave room for 2 more to its right")
    page.select_option("[name=speed]", label="Flat out")
    press(page, "Build it with 3 virtual turtles")
    expect(page.locator("#job-state")).to_have_text("Verified")
    assert len(served.api.get("jobs/1")["collected"]) == 2
