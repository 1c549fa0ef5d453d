// The blocks on show. See-through blocks have a volume of their own, to be drawn last.

import { Volume } from "./volume.js";

export class Model {
  /** `rows` holds x, y, z and palette index for each block. */
  constructor(palette, rows = []) {
    this.palette = palette;
    this.opaque = new Volume(palette);
    this.clear = new Volume(palette);
    this.add(rows);
  }

  /** Add the blocks for which `wanted(x, y, z, index)` holds. Their cells must be empty. */
  add(rows, wanted = () => true) {
    for (let i = 0; i < rows.length; i += 4) {
      const [x, y, z, index] = [rows[i], rows[i + 1], rows[i + 2], rows[i + 3]];
      if (wanted(x, y, z, index)) this.#volumeFor(index).set(x, y, z, index);
    }
    return this;
  }

  get(x, y, z) {
    return this.opaque.get(x, y, z) || this.clear.get(x, y, z);
  }

  /** Put a block, or air, in a cell. Returns what was there. */
  replace(x, y, z, index) {
    const before = this.get(x, y, z);
    if (before) this.#volumeFor(before).set(x, y, z, 0);
    if (index) this.#volumeFor(index).set(x, y, z, index);
    return before;
  }

  cutAbove(top) {
    this.opaque.cutAbove(top);
    this.clear.cutAbove(top);
  }

  /** The first block on a line of sight, as {cell, block}, or null. */
  pick({ origin, direction, length }) {
    const cell = origin.map(Math.floor);
    const crossings = direction.map((d, axis) =>
      d ? (cell[axis] + (d > 0) - origin[axis]) / d : Infinity,
    );
    for (let travelled = 0; travelled < length; ) {
      const index = cell[1] <= this.opaque.top && this.get(...cell);
      if (index) return { cell, block: this.palette[index] };
      travelled = Math.min(...crossings);
      const axis = crossings.indexOf(travelled);
      cell[axis] += Math.sign(direction[axis]);
      crossings[axis] += 1 / Math.abs(direction[axis]);
    }
    return null;
  }

  #volumeFor(index) {
    return this.palette[index].opacity < 1 ? this.clear : this.opaque;
  }
}
