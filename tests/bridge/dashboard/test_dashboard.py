"""The dashboard in headless Chromium, against a real bridge."""

import io
from dataclasses import replace

import numpy as np
from PIL import Image

from tests.bridge.control.running import eventually, row_program, running_bridge
from tests.bridge.control.test_save_routes import launcher_save
from tests.bridge.rig import STAIRS, STONE, wall
from turtlegp.language.program_file import load_program, program_bytes
from turtlegp.structures.block import COBBLESTONE, Block
from turtlegp.structures.formats import schem_bytes
from turtlegp.structures.structure import Structure

MARKUP = "<img src=x onerror=alert(1)>"
WALL = {(x, y, 0): Block.of("red_concrete") for x in range(3) for y in range(2)}
DROP = """(bytes) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], "dropped.schem"));
  dispatchEvent(new DragEvent("drop", { dataTransfer }));
}"""
NO_WEBGL = "HTMLCanvasElement.prototype.getContext = () => null;"
NOTED_NOTIFICATIONS = """
window.notified = [];
window.Notification = class {
  static permission = "granted";
  static requestPermission() {}
  constructor(title) { notified.push(title); }
};"""


def choose_file(page, name, content):
    page.set_input_files("#file", {"name": name, "mimeType": "", "buffer": content})


def choose_schematic(page, blocks, name="wall.schem"):
    choose_file(page, name, schem_bytes(Structure.from_blocks((3, 2, 1), blocks)))


def view(page):
    """The 3D view's red, green and blue planes."""
    shot = page.screenshot(clip=page.locator("#view").bounding_box())
    return np.asarray(Image.open(io.BytesIO(shot)).convert("RGB"), int).transpose(2, 0, 1)


def red_pixels(page):
    red, green, blue = view(page)
    return np.count_nonzero((red > 2.5 * green) & (red > 2.5 * blue))


def missing_mark_pixels(page):
    red, green, blue = view(page)
    return np.count_nonzero((blue > 200) & (blue > 2.7 * red) & (green > 1.9 * red))


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def go_to(page, step):
    page.click(f"nav [data-page={step}]")


def test_from_a_dropped_schematic_and_a_save_to_a_verified_build(page, expect, served, tmp_path):
    save = launcher_save(tmp_path)
    page.goto(served.address.link)
    assert "secret" not in page.url
    blocks = WALL | {(1, 1, 0): Block.of("quartz_block")}
    page.evaluate(DROP, list(schem_bytes(Structure.from_blocks((3, 2, 1), blocks))))
    expect(page.locator("#schematic-size")).to_contain_text("6 blocks")

    press(page, "Next: choose the place")
    page.select_option("#world", label="Test world · Minecraft Launcher · 1.20.1")
    expect(page.locator("#standing")).to_contain_text("Stand the turtle at 20 64 20, facing north.")
    expect(page.locator("[name=game_version]")).to_have_value("1.20.1")
    press(page, "East")
    expect(page.locator("#standing")).to_contain_text("from 21 64 17 to 21 65 19")
    page.fill("#turtle-count", "4")
    page.keyboard.press("Tab")
    page.check("[name=clear]")
    expect(page.locator("#in-the-way")).to_have_text("1 block will be dug: 1 oak log.")
    expect(page.locator("#forceload code")).to_contain_text("/forceload add")

    press(page, "Next: gather the materials")
    page.fill("#search", "quartz")
    expect(page.locator(".material")).to_have_text(["quartz blockhard1"])
    page.click(".material")
    page.fill("#swap [name=other]", "white concrete")
    page.keyboard.press("Enter")
    page.fill("#search", "")
    expect(page.locator(".material .item")).to_have_text(["red concrete", "white concrete"])

    press(page, "Next: the turtle")
    press(page, "Set up my world")
    expect(page.locator("#question ins").last).to_be_visible()
    config = save / "serverconfig" / "computercraft-server.toml"
    assert "allow" not in config.read_text()
    press(page, "Make the changes")
    expect(page.locator("#setup-text")).to_contain_text("is set up")
    assert "allow" in config.read_text()

    press(page, "Next: build it")
    page.select_option("[name=seconds]", "600")
    page.click("#train")
    expect(page.locator("#curve")).to_be_visible()
    page.reload()
    expect(page.locator("#curve")).to_be_visible()
    press(page, "Stop and keep the best")
    expect(page.locator("#program-lines")).to_contain_text("It will dig 1 oak")
    with page.expect_download() as download:
        page.click("#download-program")
    assert load_program(download.value.path()).site.location.origin == (21, 64, 19)
    eventually(lambda: red_pixels(page))
    page.press("#moment", "Home")
    eventually(lambda: red_pixels(page) == 0)

    page.uncheck("#from-save")
    expect(page.locator("#check")).to_have_value("quick")
    quick_time = page.inner_text("#program-time")
    page.select_option("#check", "full")
    expect(page.locator("#program-time")).not_to_have_text(quick_time)
    page.check("#from-save")
    expect(page.locator("#check")).to_be_hidden()

    page.select_option("[name=speed]", label="Flat out")
    press(page, "Build it with 4 virtual turtles")
    expect(page.locator("#job-state")).to_have_text("Verified")
    expect(page.locator("#verdict")).to_have_text(
        "5 of 6 blocks stand as drawn (83.3%): 1 swapped for another block."
    )
    expect(page.locator("#job-pose")).to_have_text("4")
    built = served.call(served.call(served.bridge.virtual_site, 1).turtle.structure)
    assert dict(built.blocks()) == WALL | {(1, 1, 0): Block.of("white_concrete")}

    press(page, "Check the latest save")
    served.job_when(1, surveys=2, active=False)
    assert served.api.get("jobs/1/report")["check"] == "save"


def test_each_kind_of_difference_is_told_marked_and_repaired(page, expect, served):
    turtle = served.connect_turtle(inventory={STONE: 9, STAIRS: 9})
    served.api.post("jobs", {"program": served.upload(wall(3, 2))})
    served.job_when(1, verified=True, active=False)

    def standing():
        return {cell: served.call(turtle.block_at, cell) for cell in WALL}

    whole = standing()
    served.call(turtle.set_block, (0, 1, 0), whole[0, 1, 0].with_properties(half="top"))
    served.call(turtle.set_block, (1, 0, 0), Block.of("oak_log", axis="y"))
    served.call(turtle.remove_block, (2, 1, 0))
    page.goto(served.address.link)
    go_to(page, "build")
    page.select_option("#job-list", "1")
    press(page, "Check again")
    expect(page.locator("#differences button")).to_have_text(
        [
            "2, 1, 0: oak stairs",
            "1, 0, 0: oak log, not stone",
            "0, 1, 0: oak stairs, half=top, not half=bottom",
        ]
    )
    # The page works out no score of its own, which could differ from the terminal's.
    expect(page.locator("#verdict")).to_have_text(served.api.get("jobs/1/report")["lines"][0])
    eventually(lambda: missing_mark_pixels(page))
    press(page, "Repair")
    expect(page.locator("#differences button")).to_have_text(["1, 0, 0: oak log, not stone"])
    press(page, "Dig out what is in the way")
    press(page, "Dig and continue")
    expect(page.locator("#job-state")).to_have_text("Verified")
    assert standing() == whole


def test_a_dropped_tower_is_seen_from_foot_to_top(page, expect, served):
    tower = {(0, y, 0): Block.of("red_concrete") for y in range(100)}
    page.goto(served.address.link)
    page.evaluate(DROP, list(schem_bytes(Structure.from_blocks((1, 100, 1), tower))))
    expect(page.locator("#view")).to_be_visible()
    eventually(lambda: red_pixels(page))
    red, green, _ = view(page)
    rows = (red > 2.5 * green).any(axis=1)
    assert not rows[0] and not rows[-1]
    assert rows.mean() > 0.6
    whole = red_pixels(page)
    page.fill("#layer", "50")
    eventually(lambda: 0 < red_pixels(page) < 0.8 * whole)


def test_markup_shows_as_text(page, expect, served):
    served.connect_turtle(label=MARKUP)
    page.goto(served.address.link)
    choose_schematic(page, {(0, 0, 0): Block(f"mod:{MARKUP}")}, name=f"{MARKUP}.schem")
    expect(page.locator("#schematic-name")).to_contain_text(MARKUP)
    go_to(page, "materials")
    for place in ("#turtle-list", "#recent", "#caveats-list", "#materials-title"):
        expect(page.locator(place)).to_contain_text(MARKUP)
    choose_file(page, "row.json", program_bytes(replace(row_program(), name=MARKUP)))
    expect(page.locator("#schematic")).to_be_visible()
    go_to(page, "build")
    page.click("#deploy")
    expect(page.locator("#job-list")).to_contain_text(f"1: {MARKUP}, {MARKUP}")
    choose_file(page, MARKUP, b"not a schematic")
    expect(page.locator("#error-text")).to_contain_text(MARKUP)
    assert page.locator("img[onerror]").count() == 0


def test_on_a_phone_what_a_turtle_needs_comes_first_and_is_notified(page, expect, served):
    turtle = served.connect_turtle(inventory={COBBLESTONE.name: 2}, label="Bob")
    page.set_viewport_size({"width": 390, "height": 760})
    page.add_init_script(NO_WEBGL + NOTED_NOTIFICATIONS)
    page.goto(served.address.link)
    choose_file(page, "row.json", program_bytes(row_program(3)))
    expect(page.locator("#no-webgl")).to_be_visible()
    go_to(page, "build")
    press(page, "Build it with Bob")
    expect(page.locator("#job-state")).to_have_text("Waiting")
    expect(page.locator("#needs")).to_contain_text("1 cobblestone")
    expect(page.locator("#job-blocks")).to_have_text("2 of 3")
    assert page.locator("#needs").bounding_box()["y"] == 0
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    expect(page.locator("#needs button").first).to_have_text("No cobblestone?")
    assert page.evaluate("notified")[0] == "Bob needs you"

    page.get_by_role("button", name="Pause").press("Enter")
    expect(page.locator("#job-state")).to_have_text("Paused")
    served.call(turtle.give, COBBLESTONE.name, 1)
    expect(page.get_by_role("button", name="Resume")).to_be_focused()
    press(page, "Resume")
    expect(page.locator("#job-state")).to_have_text("Verified")
    expect(page.locator("#needs")).to_be_empty()


def test_an_idle_turtle_shows_its_stock_marks_the_corners_and_moves(page, expect, served):
    stock = {"inventory": {COBBLESTONE.name: 9}, "chest": {"minecraft:red_concrete": 4}}
    turtle = served.connect_turtle(**stock)
    page.add_init_script(NO_WEBGL)
    page.goto(served.address.link)
    choose_schematic(page, WALL)
    press(page, "Next: choose the place")
    go_to(page, "materials")
    expect(page.locator(".material b")).to_have_text(["4 / 6"])
    go_to(page, "turtle")
    expect(page.locator("#inventory")).to_contain_text("9 cobblestone")
    press(page, "Mark the build's corners")
    served.job_when(1, state="done")
    assert served.call(turtle.block_at, (2, 0, 0)) == COBBLESTONE
    press(page, "Take the corner marks away")
    eventually(lambda: served.call(turtle.structure).block_count == 0)
    served.job_when(1, state="done")
    page.locator("#move-turtle").get_by_role("button", name="Up").click()
    eventually(lambda: served.api.get("status")["turtles"][0]["pose"] == [-1, 1, 0, 0])


def test_plants_are_bred_from_those_that_are_ticked(page, expect, served):
    page.goto(served.address.link)
    go_to(page, "design")
    page.get_by_label("Plant 3").check()
    parent = page.locator(".candidate button").nth(2).text_content()
    press(page, "Breed from the chosen")
    expect(page.locator("#garden-status")).to_contain_text("Generation 2")
    expect(page.locator(".candidate button").first).to_have_text(parent)
    page.locator(".candidate button").first.click()
    expect(page.locator("#schematic-size")).to_contain_text(parent.removeprefix("Build: "))


def test_the_page_asks_for_its_link_and_notices_a_lost_bridge(page, expect, tmp_path):
    with running_bridge(tmp_path) as served:
        page.goto(served.address.url)
        expect(page.locator("#locked")).to_be_visible()
        page.goto(served.address.link)
        expect(page.locator("#install-line code")).to_have_text(served.bridge.install_line)
    expect(page.locator("#connection")).to_contain_text("No answer")
