// The 3D view: holds what is on show, and draws a frame only when something has changed.

import { Camera } from "./camera.js";
import { Model } from "./model.js";
import { Pace } from "./pace.js";
import { Painter } from "./painter.js";
import { TURTLE_QUADS, dugVolume, extentOf, marksVolume, outlineQuads, siteQuads, trailQuads } from "./props.js";
import { Replay } from "./replay.js";

const TRAIL_STEPS = 70;
const GHOST = { opacity: 0.14, greying: 0.6, lift: -1 };
const ROUGH_DENSITY = 0.5;

export class Viewer {
  replay = null;
  onFrame = () => {};
  #canvas;
  #painter;
  #scene = null;
  #target;
  #standing;
  #canopy;
  #site;
  #outline;
  #dug;
  #showsDug = true;
  #marks = null;
  #poses = null;
  #top = Infinity;
  #frameAsked = false;
  #pace = new Pace(() => this.#askForFrame());

  constructor(canvas) {
    this.#canvas = canvas;
    this.#painter = Painter.on(canvas);
    this.camera = new Camera(canvas, () => this.#redraw());
    new ResizeObserver(() => this.#redraw()).observe(canvas);
    canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    canvas.addEventListener("webglcontextrestored", () => {
      this.#painter = Painter.on(canvas);
      this.#redraw();
    });
  }

  get hasWebGL() {
    return this.#painter !== null;
  }

  /** Show a scene from the API, finished. The camera stays if the box is the same. */
  show(scene) {
    const footprint = (each) => String([each?.size, Boolean(each?.location)]);
    if (footprint(scene) !== footprint(this.#scene)) {
      this.camera.reset(extentOf(scene));
      this.#pace.reset();
    }
    this.#scene = scene;
    this.#target = new Model(scene.palette, scene.blocks);
    this.#site = siteQuads(scene);
    this.#outline = scene.routes.length ? null : outlineQuads(scene);
    this.#dug = dugVolume(scene.dug);
    const outside = (...cell) => cell.some((at, axis) => at < 0 || at >= scene.size[axis]);
    const land = scene.land ?? [];
    // Treetops round the build would hide it, so they are drawn faintly, with the snow on them.
    const canopy = (this.#canopy = new Model(scene.palette));
    const isCanopy = (x, y, z, index) => {
      const { name } = scene.palette[index];
      return outside(x, y, z) && (name.includes("_leaves") || (name.includes(":snow[") && canopy.get(x, y - 1, z)));
    };
    canopy.add(land, isCanopy);
    if (scene.routes.length) this.#standing = new Model(scene.palette).add(land, (x, y, z) => !canopy.get(x, y, z));
    else this.#standing = this.#target.add(land, (x, y, z) => outside(x, y, z) && !canopy.get(x, y, z));
    this.replay = new Replay(this.#standing, scene.routes);
    this.seek([]);
  }

  /** Show each turtle after so many of its steps; one that is not listed, after all. */
  seek(steps) {
    this.replay.seek(steps);
    this.#redraw();
  }

  /** Draw the turtles at these poses instead of the replay's; null undoes that. */
  putTurtles(poses) {
    if (String(poses) === String(this.#poses)) return;
    this.#poses = poses;
    this.#redraw();
  }

  showDug(shown) {
    this.#showsDug = shown;
    this.#redraw();
  }

  /** Mark the differences of a report; null clears them. */
  mark(report) {
    this.#marks = report && marksVolume(report);
    this.#redraw();
  }

  cutAbove(top) {
    this.#top = top;
    this.#redraw();
  }

  blockAt(offsetX, offsetY) {
    return this.#scene && this.#standing.pick(this.camera.ray(offsetX, offsetY));
  }

  #redraw() {
    this.#pace.noteChange();
    this.#askForFrame();
  }

  #askForFrame() {
    if (this.#frameAsked || !this.#painter) return;
    this.#frameAsked = true;
    const asked = performance.now();
    requestAnimationFrame(() => {
      this.#frameAsked = false;
      if (!this.#scene || !this.#canvas.clientWidth) return;
      const waitedMs = performance.now() - asked;
      const { complete, quads } = this.#draw(waitedMs);
      this.#pace.noteFrame(waitedMs, quads);
      this.onFrame();
      if (!complete) this.#askForFrame();
    });
  }

  #draw(waitedMs) {
    const { rough } = this.#pace;
    const painter = this.#painter;
    const standing = this.#standing;
    const { routes, isOver } = this.replay;
    const underway = !isOver;
    const greying = this.#marks ? 0.65 : 0;
    const poses = this.#poses ?? (routes.length ? routes.map(({ pose }) => pose) : this.#scene.homes);
    const placements = poses.map(([x, y, z, heading]) => [x + 0.5, y + 0.5, z + 0.5, heading]);
    for (const layered of [standing, this.#target, this.#canopy, this.#marks, this.#dug]) layered?.cutAbove(this.#top);

    this.#fitCanvas(rough ? ROUGH_DENSITY : Math.min(devicePixelRatio, 2));
    painter.begin(this.camera.matrix(), waitedMs);
    painter.drawVolume(standing.opaque, { greying, rough });
    painter.drawQuads(this.#site, { greying });
    if (underway && !this.#poses) {
      const trail = Math.ceil(TRAIL_STEPS / Math.sqrt(routes.length));
      for (const route of routes) painter.drawQuads(trailQuads(route.trail(trail)));
    }
    // Turtles and marks matter most when a wall hides them, so they shine through.
    for (const placement of placements) painter.drawQuads(TURTLE_QUADS, { placement, opacity: 0.55, hidden: true });
    if (this.#outline) {
      painter.drawQuads(this.#outline, { opacity: 0.25, hidden: true });
      painter.drawQuads(this.#outline);
    }
    if (this.#marks) {
      painter.drawVolume(this.#marks, { opacity: 0.6, lift: 1, hidden: true });
      painter.drawVolume(this.#marks, { lift: 1 });
    }
    for (const placement of placements) painter.drawQuads(TURTLE_QUADS, { placement });
    painter.drawVolume(standing.clear, { greying, opacity: 0.55, lift: -1, rough });
    painter.drawVolume(this.#canopy.opaque, { opacity: 0.3, rough });
    if (this.#showsDug && !underway) painter.drawVolume(this.#dug, { opacity: 0.3, lift: -1, rough });
    if (underway && !rough) painter.drawVolume(this.#target.opaque, GHOST);
    return painter.end();
  }

  #fitCanvas(density) {
    const canvas = this.#canvas;
    const width = Math.round(canvas.clientWidth * density);
    const height = Math.round(canvas.clientHeight * density);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  }
}
