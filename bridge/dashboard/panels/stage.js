// The 3D view's controls, and keeping it in step with a replay or a working turtle.

import { place } from "../actions/plan.js";
import { STEPS, cellText, headingOf, toWorld } from "../compass.js";
import { byId, setText, setVisible, showText } from "../dom.js";
import { currentJob, state, watch } from "../store.js";
import { blockName, gameTime, propertiesOf } from "../words.js";

const REPLAY_SECONDS = 25;
const SLOWEST_REPLAY = 64; // ticks a second
// About the time between two polls, so that a working turtle glides instead of jumping.
const CATCH_UP_SECONDS = 0.45;

export function startStage(viewer) {
  const stage = new Stage(viewer);
  watch((state) => stage.draw(state));
}

/** The last step shows its job. The others show the plan, as far as it has come. */
function sceneFor({ page, preview, programScene, jobScene }) {
  return (page === "build" && jobScene) || programScene || preview?.scene || jobScene;
}

class Stage {
  #viewer;
  #scene = null;
  #report = null;
  #followed = null; // what the job on show last reported
  #animation = null;

  constructor(viewer) {
    this.#viewer = viewer;
    byId("reset-view").addEventListener("click", () => viewer.camera.reset());
    byId("layer").addEventListener("input", () => this.#cut());
    byId("play").addEventListener("click", () => this.#togglePlay());
    byId("moment").addEventListener("input", ({ target }) => this.#jumpTo(target.valueAsNumber));
    byId("view").addEventListener("pointermove", (event) => this.#point(event));
    byId("view").addEventListener("pointerleave", () => showText("pointed", null));
    byId("view").addEventListener("dblclick", (event) => this.#standTurtle(event));
    byId("show-dug").addEventListener("change", ({ target }) => viewer.showDug(target.checked));
    viewer.onFrame = () => this.#turnCompass();
  }

  draw(state) {
    const scene = sceneFor(state);
    const shown = scene && this.#viewer.hasWebGL;
    setVisible("welcome", !scene);
    setVisible("no-webgl", scene && !shown);
    for (const id of ["view", "view-controls", "compass"]) setVisible(id, shown);
    setVisible("dug-field", shown && scene.dug.length);
    if (!shown) return;
    if (scene !== this.#scene) this.#show(scene);
    const job = scene === state.jobScene ? currentJob() : null;
    setVisible("replay", scene.routes.length && !job);
    if (job) this.#follow(job);
    const marked = job && !job.active ? state.report : null;
    if (marked !== this.#report) this.#viewer.mark(marked);
    this.#report = marked;
  }

  #show(scene) {
    this.#scene = scene;
    this.#followed = null;
    this.#viewer.show(scene);
    const height = scene.size[1];
    if (Number(byId("layer").max) !== height) {
      Object.assign(byId("layer"), { max: height, value: height, disabled: height === 1 });
    }
    this.#cut();
    byId("moment").max = this.#viewer.replay.duration;
    this.#jumpTo(this.#viewer.replay.duration);
  }

  #follow({ workers, revision, active, state: jobState, needs }) {
    const { routes, steps: from } = this.#viewer.replay;
    // Until the scene of a new plan has come, the old one is shown to its end.
    const to = routes.map(({ length }, turtle) => (revision === this.#scene.revision && workers[turtle] ? workers[turtle].step : length));
    const poses = workers.map(({ pose }) => pose).filter(Boolean);
    const moment = String([to, active, poses]);
    if (moment === this.#followed) return;
    // On its route a turtle is where the replay has it. Anywhere else it reports its place.
    const onRoute = jobState === "running" && !needs && routes.some(({ length }, turtle) => to[turtle] < length);
    const show = (share) => this.#viewer.seek(to.map((end, turtle) => from[turtle] + (end - from[turtle]) * share));
    this.#stop();
    if (this.#followed && onRoute) this.#animate(CATCH_UP_SECONDS, show);
    else show(1);
    this.#viewer.putTurtles(onRoute ? null : poses);
    this.#followed = moment;
  }

  #cut() {
    const { valueAsNumber: layers, max } = byId("layer");
    this.#viewer.cutAbove(layers < max ? layers - 1 : Infinity);
    setText("layer-text", `Layer ${layers} of ${max}`);
  }

  #point({ offsetX, offsetY, buttons }) {
    const hit = buttons ? null : this.#viewer.blockAt(offsetX, offsetY);
    if (!hit) return showText("pointed", null);
    const { name } = hit.block;
    const where = cellText(hit.cell, this.#scene.location);
    showText("pointed", [`${blockName(name)} at ${where}`, ...propertiesOf(name)].join(" · "));
  }

  #standTurtle({ offsetX, offsetY }) {
    const hit = this.#viewer.blockAt(offsetX, offsetY);
    if (!hit || state.page !== "place" || !state.save || !this.#scene.location) return;
    // It takes the place of grass or snow, and stands on anything more.
    const isLow = hit.block.boxes.every((box) => box[4] < 0.5 || box[3] - box[0] < 0.5);
    const [x, y, z] = toWorld(hit.cell, this.#scene.location);
    place({ home: [x, y + !isLow, z, headingOf(0, this.#scene.location)] });
  }

  #turnCompass() {
    const { location } = this.#scene;
    const heading = location ? [0, 1, 2, 3].find((each) => headingOf(each, location) === "north") : 0;
    byId("needle").style.rotate = `${this.#viewer.camera.bearingOf(STEPS[heading])}rad`;
    setText("compass-text", location ? "North" : "Ahead");
  }

  #togglePlay() {
    if (this.#animation) return this.#stop();
    const { duration } = this.#viewer.replay;
    const from = byId("moment").valueAsNumber % duration || 0;
    const ticksPerSecond = Math.max(SLOWEST_REPLAY, duration / REPLAY_SECONDS);
    this.#animate((duration - from) / ticksPerSecond, (share) => this.#showTick(from + (duration - from) * share));
  }

  #jumpTo(tick) {
    this.#stop();
    this.#showTick(tick);
  }

  /** Call `show` in each frame with the share of `seconds` that has passed, last with 1. */
  #animate(seconds, show) {
    const animation = (this.#animation = { began: performance.now() });
    setText("play", "Hold");
    const advance = () => {
      if (this.#animation !== animation) return;
      const share = (performance.now() - animation.began) / (1000 * seconds);
      show(share < 1 ? share : 1);
      if (share < 1) requestAnimationFrame(advance);
      else this.#stop();
    };
    advance();
  }

  #stop() {
    this.#animation = null;
    setText("play", "Replay");
  }

  #showTick(tick) {
    this.#viewer.putTurtles(null);
    this.#viewer.seek(this.#viewer.replay.stepsAt(tick));
    byId("moment").value = Math.floor(tick);
    setText("moment-text", gameTime(tick));
  }
}
