// A camera that orbits a point, and the mouse, touch and key input that steers it.

const HALF_FIELD = Math.PI / 11;
const LAND_AROUND = 12; // blocks beyond the extent that must not be clipped
const START_YAW = -0.95; // from the south-west, so that home and the chest are in sight
const START_PITCH = 0.48;
const KEY_PIXELS = 24;
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOM_KEYS = { "+": 0.85, "=": 0.85, "-": 1 / 0.85 };

const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cornersOf = (...ends) =>
  ends.flatMap(([x]) => ends.flatMap(([, y]) => ends.map(([, , z]) => [x, y, z])));

export class Camera {
  #canvas;
  #changed;
  #extent = [[0, 0, 0], [1, 1, 1]];
  #pointers = new Map();

  constructor(canvas, changed) {
    this.#canvas = canvas;
    this.#changed = changed;
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, [event.clientX, event.clientY]);
    });
    canvas.addEventListener("lostpointercapture", (event) => this.#pointers.delete(event.pointerId));
    canvas.addEventListener("pointermove", (event) => this.#drag(event));
    canvas.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    canvas.addEventListener("keydown", (event) => this.#key(event));
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    this.reset();
  }

  /** Show all that lies between two corners, or the last two. */
  reset(extent = this.#extent) {
    const [low, high] = (this.#extent = extent);
    this.radius = LAND_AROUND + Math.hypot(...high.map((end, axis) => end - low[axis])) / 2;
    this.centre = this.#middle;
    this.yaw = START_YAW;
    this.pitch = START_PITCH;
    this.distance = this.#distanceToSee(cornersOf(low, high));
    this.#changed();
  }

  /** Where a level direction points on the screen, in radians clockwise from up. */
  bearingOf(direction) {
    const { right, up } = this.#axes();
    return Math.atan2(dot(direction, right), dot(direction, up));
  }

  get #middle() {
    const [low, high] = this.#extent;
    return low.map((end, axis) => (end + high[axis]) / 2);
  }

  /** The least from which all these points fit a square view. */
  #distanceToSee(points) {
    const { right, up, back } = this.#axes();
    const distances = points.map((point) => {
      const offset = point.map((coordinate, axis) => coordinate - this.centre[axis]);
      const aside = Math.max(Math.abs(dot(offset, right)), Math.abs(dot(offset, up)));
      return dot(offset, back) + aside / Math.tan(HALF_FIELD);
    });
    return Math.max(...distances);
  }

  lookAt(cell) {
    this.centre = cell.map((coordinate) => coordinate + 0.5);
    const outward = [0, 2].map((axis) => this.centre[axis] - this.#middle[axis]);
    this.yaw = Math.atan2(...outward) + 0.3;
    this.distance = Math.min(this.distance, 30);
    this.#changed();
  }

  /** The view and the perspective together, column by column. */
  matrix() {
    const { right, up, back, eye } = this.#axes();
    const [scaleX, scaleY] = this.#scales();
    const near = Math.max(0.1, this.distance / 50);
    const far = this.distance + 4 * this.radius;
    const row = (axis, scale, add = 0) => [...axis.map((a) => a * scale), add - scale * dot(axis, eye)];
    const rows = [
      row(right, scaleX),
      row(up, scaleY),
      row(back, (far + near) / (near - far), (2 * far * near) / (near - far)),
      row(back, -1),
    ];
    return [0, 1, 2, 3].flatMap((column) => rows.map((entries) => entries[column]));
  }

  /** The line of sight through a point of the canvas. */
  ray(offsetX, offsetY) {
    const { right, up, back, eye } = this.#axes();
    const [scaleX, scaleY] = this.#scales();
    const x = ((2 * offsetX) / this.#canvas.clientWidth - 1) / scaleX;
    const y = (1 - (2 * offsetY) / this.#canvas.clientHeight) / scaleY;
    const direction = back.map((b, axis) => x * right[axis] + y * up[axis] - b);
    return { origin: eye, direction, length: this.distance + 2 * this.radius };
  }

  #scales() {
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    const pixels = Math.min(width, height) / Math.tan(HALF_FIELD);
    return [pixels / width, pixels / height];
  }

  #axes() {
    const [sinYaw, cosYaw] = [Math.sin(this.yaw), Math.cos(this.yaw)];
    const [sinPitch, cosPitch] = [Math.sin(this.pitch), Math.cos(this.pitch)];
    const back = [sinYaw * cosPitch, sinPitch, cosYaw * cosPitch];
    return {
      right: [cosYaw, 0, -sinYaw],
      up: [-sinYaw * sinPitch, cosPitch, -cosYaw * sinPitch],
      back,
      eye: this.centre.map((coordinate, axis) => coordinate + back[axis] * this.distance),
    };
  }

  #orbit(dx, dy) {
    this.yaw -= dx * 0.008;
    this.pitch = clamp(this.pitch + dy * 0.008, -1.5, 1.5);
    this.#changed();
  }

  #pan(dx, dy) {
    const { right, up } = this.#axes();
    const perPixel = (2 * this.distance) / this.#scales()[1] / this.#canvas.clientHeight;
    this.centre = this.centre.map((c, axis) => c + (dy * up[axis] - dx * right[axis]) * perPixel);
    this.#changed();
  }

  #zoom(factor) {
    this.distance = clamp(this.distance * factor, 3, 12 * this.radius);
    this.#changed();
  }

  #drag(event) {
    const before = this.#pointers.get(event.pointerId);
    if (!before) return;
    const now = [event.clientX, event.clientY];
    const [dx, dy] = [now[0] - before[0], now[1] - before[1]];
    const other = [...this.#pointers.values()].find((pointer) => pointer !== before);
    this.#pointers.set(event.pointerId, now);
    if (other) {
      const gap = ([x, y]) => Math.hypot(x - other[0], y - other[1]) + 1;
      this.#zoom(gap(before) / gap(now));
      this.#pan(dx / 2, dy / 2);
    } else if (event.shiftKey || event.buttons > 1) {
      this.#pan(dx, dy);
    } else {
      this.#orbit(dx, dy);
    }
  }

  #wheel(event) {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
    this.#zoom(Math.exp(clamp(pixels, -200, 200) / 700));
  }

  #key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const pixels = ARROWS[event.key]?.map((step) => step * KEY_PIXELS);
    if (pixels && event.shiftKey) this.#pan(...pixels);
    else if (pixels) this.#orbit(...pixels);
    else if (event.key in ZOOM_KEYS) this.#zoom(ZOOM_KEYS[event.key]);
    else if (event.key === "Home") this.reset();
    else return;
    event.preventDefault();
  }
}
