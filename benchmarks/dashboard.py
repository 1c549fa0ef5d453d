"""How smooth the dashboard is at 100,000 blocks, and how promptly the bridge answers meanwhile.

python benchmarks/dashboard.py [SCHEMATIC]    needs chromium on PATH; the default is a town
"""

import math
import statistics
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser, Page, sync_playwright

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.bridge.control.running import RunningBridge, running_bridge
from tests.bridge.dashboard.chromium import launch
from turtlegp.resources import example_worlds
from turtlegp.structures.formats import read_structure, write_schem
from turtlegp.structures.structure import Structure

BLOCKS = 100_000
SECONDS = 4

# Adds up the time spent in the page's frame callbacks, which hold all meshing and draw calls.
TIME_FRAMES = """
window.scriptMs = 0;
window.nextFrame = requestAnimationFrame.bind(window);
window.requestAnimationFrame = (callback) => nextFrame((now) => {
  const started = performance.now();
  callback(now);
  window.scriptMs += performance.now() - started;
});"""

# Makes one input in each frame. Gives the script's milliseconds for each frame, and the seconds.
EXERCISE = """async ([motion, seconds]) => {
  const slide = (id, share) => {
    const slider = document.getElementById(id);
    slider.value = slider.max * share;
    slider.dispatchEvent(new Event("input"));
  };
  const motions = {
    orbit: () => view.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft" })),
    layers: (frame) => slide("layer", 1 - (frame % layer.max) / layer.max),
    replay: (frame) => slide("moment", 0.5 + frame / 1500),
  };
  const frames = [];
  const started = performance.now();
  while (performance.now() - started < 1000 * seconds) {
    window.scriptMs = 0;
    const before = performance.now();
    motions[motion](frames.length);
    const inputMs = performance.now() - before;
    await new Promise(nextFrame);
    frames.push(inputMs + window.scriptMs);
  }
  return [frames, (performance.now() - started) / 1000];
}"""


def town() -> Structure:
    """Cottages side by side: all surface, and full of stairs, so little merges or is hidden."""
    cottage = read_structure(example_worlds()["cottage"])
    side = math.ceil(math.sqrt(BLOCKS / cottage.block_count))
    return Structure(np.tile(cottage.cells, (side, 1, side)), cottage.palette)


def exercise(page: Page, motion: str) -> None:
    page.evaluate(EXERCISE, [motion, 2])  # lets meshing catch up, and the script warm up
    frames, seconds = page.evaluate(EXERCISE, [motion, SECONDS])
    print(
        f"{motion:8} script {statistics.median(frames):5.1f} ms a frame (worst {max(frames):.1f}), "
        f"{len(frames) / seconds:.1f} frames a second",
        flush=True,
    )


def time_answers(page: Page, served: RunningBridge, button: str, outcome: str) -> None:
    """Press a button, and poll the loop that also serves the turtles until `outcome` shows."""
    delays = []
    shown = threading.Event()

    def poll() -> None:
        while not shown.wait(0.03):
            asked = time.perf_counter()
            served.api.get("status")
            delays.append(1000 * (time.perf_counter() - asked))

    poller = threading.Thread(target=poll)
    poller.start()
    pressed = time.perf_counter()
    try:
        page.click(button)
        page.wait_for_selector(f"{outcome}:visible, #error:visible")
    finally:
        shown.set()
        poller.join()
    if page.is_visible("#error"):
        sys.exit(page.text_content("#error-text"))
    print(
        f"{button[1:]:8} {time.perf_counter() - pressed:.0f} s, in which the bridge answered "
        f"{len(delays)} requests in {statistics.median(delays):.1f} ms (worst {max(delays):.0f})",
        flush=True,
    )


def opened(browser: Browser, served: RunningBridge, schematic: Path) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(0)
    page.add_init_script(TIME_FRAMES)
    page.goto(served.address.link)
    started = time.perf_counter()
    page.set_input_files("#file", schematic)
    page.wait_for_selector("#view")
    print(f"{page.text_content('#schematic-size')}: {time.perf_counter() - started:.1f} s to open")
    return page


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        schematic = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(folder, "town.schem")
        if len(sys.argv) == 1:
            write_schem(town(), schematic)
        with running_bridge(Path(folder)) as served, sync_playwright() as playwright:
            browser = launch(playwright)
            with opened(browser, served, example_worlds()["cottage"]) as page:
                exercise(page, "orbit")
            with opened(browser, served, schematic) as page:
                exercise(page, "orbit")
                exercise(page, "layers")
                page.click("nav [data-page=build]")
                page.select_option("[name=seconds]", "1")
                time_answers(page, served, "#train", "#replay")
                exercise(page, "replay")
                time_answers(page, served, "#deploy", "#job-state")


if __name__ == "__main__":
    main()
