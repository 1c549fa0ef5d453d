// What the view shows beside the blocks: ground, chest, turtle, its trail and difference marks.

import { BOTTOM, Quads, STYLE } from "./quads.js";
import { Volume } from "./volume.js";

/** The kinds of difference, with the marks that `turtlegp render` gives them too. */
export const DIFFERENCES = {
  missing: { title: "Missing", mark: "ring", colour: [86, 180, 255] },
  extra: { title: "Should not be there", mark: "plus", colour: [255, 159, 46] },
  wrong_block: { title: "Wrong block", mark: "cross", colour: [255, 92, 92] },
  wrong_state: { title: "Turned or set wrongly", mark: "triangle", colour: [250, 228, 70] },
};

const flat = (colour) => ({ colours: [colour, colour, colour], style: STYLE.flat });
const DIRT = [104, 78, 56];
const GRASS = { colours: [DIRT, [84, 128, 72], DIRT] };
const GOLD = flat([255, 224, 110]);
const DUG = { ...flat([255, 110, 30]), boxes: [[0, 0, 0, 1, 1, 1]] };

/** The corners of what a view of the scene should take in: its box, homes and storage. */
export function extentOf({ size, homes, storage }) {
  const cells = [[0, 0, 0], size.map((side) => side - 1), ...homes, ...storage];
  const [low, high] = [Math.min, Math.max].map((end) => [0, 1, 2].map((axis) => end(...cells.map((cell) => cell[axis]))));
  return [[low[0] - 1, low[1] - 0.6, low[2] - 2], [high[0] + 3, high[1] + 1, high[2] + 3]];
}

/** The homes, and where the scene has no land of its own, a lawn and the chests. */
export function siteQuads(scene) {
  const quads = new Quads();
  const add = (cell, low, high, colour) =>
    quads.addBox(...[low, high].map((end) => end.map((at, axis) => at + cell[axis])), flat(colour));
  for (const home of scene.homes) add(home, [0, 0, 0], [1, 0.03, 1], [232, 226, 200]);
  if (scene.land) return quads;
  for (const chest of scene.storage) {
    add(chest, [0.06, 0, 0.06], [0.94, 0.56, 0.94], [168, 116, 48]);
    add(chest, [0.06, 0.56, 0.06], [0.94, 0.62, 0.94], [58, 40, 22]);
    add(chest, [0.06, 0.62, 0.06], [0.94, 0.88, 0.94], [184, 130, 56]);
  }
  const [low, high] = extentOf(scene);
  return quads.addBox(low, high.with(1, 0), GRASS, BOTTOM);
}

/** The edges of the box, and a beam above each home. */
export function outlineQuads({ size, homes }) {
  const quads = new Quads();
  const half = 0.02 + Math.max(...size) / 1500;
  const line = (from, to, paint) => quads.addBox(from.map((at) => at - half), to.map((at) => at + half), paint);
  for (let corner = 0; corner < 8; corner++) {
    const from = size.map((side, axis) => side * ((corner >> axis) & 1));
    for (const axis of [0, 1, 2]) {
      if (!from[axis]) line(from, from.with(axis, size[axis]), flat([255, 255, 255]));
    }
  }
  for (const [x, y, z] of homes) line([x + 0.5, y + 1.2, z + 0.5], [x + 0.5, y + 4, z + 0.5], GOLD);
  return quads;
}

/** `rows` holds x, y and z of each block that is dug. */
export function dugVolume(rows) {
  const volume = new Volume([{ boxes: [] }, DUG]);
  for (let i = 0; i < rows.length; i += 3) volume.set(rows[i], rows[i + 1], rows[i + 2], 1);
  return volume;
}

/** Around the origin, facing east. */
export const TURTLE_QUADS = new Quads()
  .addBox([-0.34, -0.38, -0.38], [0.38, 0.38, 0.38], flat([250, 208, 66]))
  .addBox([-0.46, -0.22, -0.3], [-0.34, 0.3, 0.3], flat([196, 154, 40]))
  .addBox([0.38, 0.02, -0.27], [0.4, 0.22, 0.27], flat([24, 24, 28]));

export function trailQuads(cells) {
  const quads = new Quads();
  for (let i = 1; i < cells.length; i++) {
    const [from, to] = [cells[i - 1], cells[i]];
    const half = 0.01 + (0.06 * i) / cells.length;
    const low = from.map((start, axis) => Math.min(start, to[axis]) + 0.5 - half);
    const high = from.map((start, axis) => Math.max(start, to[axis]) + 0.5 + half);
    quads.addBox(low, high, GOLD);
  }
  return quads;
}

/** A marked cube in each cell of a report's lists, or null if they are empty. */
export function marksVolume(report) {
  const paints = Object.values(DIFFERENCES).map(({ colour, mark }) => ({
    ...flat(colour),
    style: STYLE[mark],
    boxes: [[0, 0, 0, 1, 1, 1]],
  }));
  const volume = new Volume([{ boxes: [] }, ...paints]);
  Object.keys(DIFFERENCES).forEach((kind, number) => {
    for (const [x, y, z] of report[kind]) volume.set(x, y, z, number + 1);
  });
  return volume.chunks.size ? volume : null;
}
