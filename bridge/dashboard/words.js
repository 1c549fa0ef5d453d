// Numbers and names as players read them.

const TICKS_PER_SECOND = 20;
const MOST_NAMED = 4;
const PHASES = {
  set_up: "Setting up the turtles",
  collect: "Collecting the turtles",
  scout: "Scouting",
  build: "Building",
  survey: "Checking",
  repair: "Repairing",
  home: "Coming home",
  mark: "Marking the corners",
  probe: "Testing the game",
};
// The command line's flags, and what stands for them here.
const CONTROLS = {
  "`turtlegp verify`": "“Check again”",
  "give --from-chest": "tick “One turtle takes the others from the chest”",
  "leave out --from-chest": "untick “One turtle takes the others from the chest”",
  "give --at-home": "say so when you are asked",
  "add --clear": "tick “Dig out what is in the way” in step 2",
  "--turtles": "the number of turtles",
  "--trim": "trimming (step 1)",
  "--clear": "“Dig out what is in the way”",
  "with --game-version": "under “Minecraft version”",
  "--game-version": "“Minecraft version” (step 1)",
  "--supply manual": "blocks “From me”",
  "--datapack": "“Use the datapack” (step 2, “More choices”)",
  "--borrow-ground": "lifting the ground (step 2, “More choices”)",
  "--foundations": "foundations (step 2, “More choices”)",
  "--offset": "the buttons in step 2",
  "--replace": "a swap (step 3)",
  "--skip": "leaving out",
  "--at": "the turtle's X, Y and Z",
};

export const number = (value) => value.toLocaleString("en");

export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

export function gameTime(ticks) {
  const seconds = Math.round(ticks / TICKS_PER_SECOND);
  const twoDigits = (value) => String(Math.floor(value)).padStart(2, "0");
  return `${Math.floor(seconds / 3600)}:${twoDigits((seconds / 60) % 60)}:${twoDigits(seconds % 60)}`;
}

/** "minecraft:oak_log[axis=y]" is "oak log". A mod's namespace stays. */
export const blockName = (id) => id.split("[")[0].replace(/^minecraft:/, "").replaceAll("_", " ");

/** Such as ["axis=y"]. */
export const propertiesOf = (id) => id.match(/\[(.+)\]$/)?.[1].split(",") ?? [];

/** A sentence from the bridge, which words it for the command line, as it should read here. */
export function forThePage(sentence) {
  if (!sentence) return sentence;
  let text = sentence.replace(/\bminecraft:\w+/g, blockName);
  for (const [flag, control] of Object.entries(CONTROLS)) text = text.replaceAll(flag, control);
  return text;
}

/** For sentences that name blocks by their bare ids, and no files. */
export const withBlockNames = (sentence) => forThePage(sentence).replaceAll("_", " ");

export const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

/** [id, count] pairs as "3 dirt, 1 stone and 2 other kinds". */
export function amounts(pairs) {
  const named = pairs.slice(0, MOST_NAMED).map(([id, count]) => `${number(count)} ${blockName(id)}`);
  const rest = pairs.length - named.length;
  return new Intl.ListFormat("en-GB").format(rest ? [...named, counted(rest, "other kind")] : named);
}

/** How a job stands: a word or two, and their tone. */
export function statusOf(job) {
  if (job.state === "paused") return ["Paused", "warn"];
  if (job.state === "stopped") return ["Stopped", "bad"];
  if (job.state === "cancelled") return ["Cancelled", ""];
  if (job.state === "running") {
    if (!job.connected) return ["Turtle offline", "warn"];
    return job.needs ? ["Waiting", "warn"] : [PHASES[job.phase], ""];
  }
  if (job.verified === null) return ["Done", ""];
  return job.verified ? ["Verified", "good"] : ["Not as planned", "bad"];
}

export const fuelText = (fuel) => (fuel === null ? "unlimited" : number(fuel));

export const turtleName = ({ label, id }) => label || `Turtle ${id}`.replace("Turtle virtual-", "Virtual turtle ");
