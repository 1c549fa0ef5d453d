// The routes of all turtles at any moment: what stands, and where each is. Winds both ways.

const POSE = 4; // x, y, z, heading
const CHANGE = 5; // step, x, y, z, palette index
const STEP_TICKS = 8; // what a longer step takes beyond that is spent waiting

export class Replay {
  #model;

  /** `model` is the site before the first step. */
  constructor(model, routes) {
    this.#model = model;
    this.routes = routes.map((route) => new Route(route));
    this.duration = Math.max(0, ...routes.map(({ ticks }) => ticks.at(-1)));
  }

  /** How many steps each turtle has done: fractional while it is between two poses. */
  get steps() {
    return this.routes.map(({ step }) => step);
  }

  get isOver() {
    return this.routes.every(({ step, length }) => step === length);
  }

  stepsAt(tick) {
    return this.routes.map((route) => route.stepAt(tick));
  }

  /** Two turtles may change one cell, so changes are made and unmade in the order of their time. */
  seek(steps) {
    const [due, undone] = [[], []];
    this.routes.forEach((route, turtle) => route.moveTo(steps[turtle] ?? Infinity, due, undone));
    const put = ({ route, at }, index) => this.#model.replace(...route.changes.subarray(at + 1, at + 4), index);
    for (const change of undone.sort((a, b) => b.tick - a.tick)) put(change, change.route.replaced[change.at / CHANGE]);
    for (const change of due.sort((a, b) => a.tick - b.tick)) {
      change.route.replaced[change.at / CHANGE] = put(change, change.route.changes[change.at + 4]);
    }
  }
}

class Route {
  step = 0;
  #poses;
  #ticks;
  #next = 0; // where in `changes` those that are not yet made begin

  constructor({ poses, ticks, changes }) {
    this.length = ticks.length - 1;
    this.#poses = poses;
    this.#ticks = ticks;
    this.changes = changes;
    this.replaced = new Uint32Array(changes.length / CHANGE);
  }

  stepAt(tick) {
    const ticks = this.#ticks;
    let [done, beyond] = [0, ticks.length];
    while (beyond - done > 1) {
      const middle = (done + beyond) >> 1;
      if (ticks[middle] <= tick) done = middle;
      else beyond = middle;
    }
    if (done === this.length) return done;
    const begun = Math.max(ticks[done], ticks[done + 1] - STEP_TICKS);
    return done + Math.max(0, tick - begun) / (ticks[done + 1] - begun);
  }

  /** Add to `due` the changes that this brings, and to `undone` those that it takes back. */
  moveTo(step, due, undone) {
    this.step = Math.min(this.length, Math.max(0, step));
    const change = (at) => ({ route: this, at, tick: this.#ticks[this.changes[at]] });
    for (; this.changes[this.#next] <= this.step; this.#next += CHANGE) due.push(change(this.#next));
    while (this.changes[this.#next - CHANGE] > this.step) undone.push(change((this.#next -= CHANGE)));
  }

  get pose() {
    const from = this.#poseAfter(Math.floor(this.step));
    const to = this.#poseAfter(Math.ceil(this.step));
    // Between north (3) and east (0) the short way round crosses the end of the numbering.
    to[3] = from[3] + ((to[3] - from[3] + 5) % 4) - 1;
    return from.map((start, i) => start + (to[i] - start) * (this.step % 1));
  }

  /** The cells that the turtle came through in its last `steps`, ending where it is. */
  trail(steps) {
    const last = Math.floor(this.step);
    const cells = [];
    for (let step = Math.max(0, last - steps); step <= last; step++) {
      cells.push(this.#poseAfter(step).slice(0, 3));
    }
    return [...cells, this.pose.slice(0, 3)];
  }

  #poseAfter(step) {
    return [...this.#poses.subarray(step * POSE, (step + 1) * POSE)];
  }
}
