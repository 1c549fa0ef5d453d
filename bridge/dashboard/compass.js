// A site counts cells from its box's corner, with east as the turtle faces at home. Where its
// `location` is known, a player is given what F3 shows instead.

const HEADINGS = ["east", "south", "west", "north"];
export const STEPS = [[1, 0, 0], [0, 0, 1], [-1, 0, 0], [0, 0, -1]];

const turnsOf = (location) => HEADINGS.indexOf(location?.east ?? "east");

function turned([x, y, z], turns) {
  for (let turn = 0; turn < turns % 4; turn++) [x, z] = [-z, x];
  return [x, y, z];
}

export function toWorld(cell, location) {
  return turned(cell, turnsOf(location)).map((at, axis) => at + (location?.origin[axis] ?? 0));
}

/** From a place as F3 shows it to the site's `{x, y, z, facing}`. */
export function toSite(cell, facing, location) {
  const back = 4 - turnsOf(location);
  const [x, y, z] = turned(cell.map((at, axis) => at - (location?.origin[axis] ?? 0)), back);
  return { x, y, z, facing: HEADINGS[(HEADINGS.indexOf(facing) + back) % 4] };
}

export const headingOf = (heading, location) => HEADINGS[(heading + turnsOf(location)) % 4];

export const cellText = (cell, location) => toWorld(cell, location).join(location ? " " : ", ");

export const poseText = (pose, location) => `${cellText(pose, location)}, facing ${headingOf(pose[3], location)}`;
