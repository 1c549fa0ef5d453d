// What the page knows. Panels draw it; actions change it.

export const FLAT = "flat";
export const SCOUT = "scout";
export const VIRTUAL = "virtual";

export const state = {
  page: "schematic",
  connection: "connecting", // then "online", "offline" or "locked"
  error: null,
  busy: null, // what the page is waiting for, in words
  bridge: { install_line: "", install_help: [], notices: [], examples: [], turtles: [], jobs: [] },
  library: { structures: [], programs: [] },
  saves: [],
  structure: null,
  placement: {
    world: FLAT, // or SCOUT, or a save's id
    home: null, // [x, y, z, facing], as F3 shows it
    offset: [0, 0, 0],
    turtles: 1,
    halfBuilt: null, // {id, name} of a structure
    means: {}, // clear, foundations, borrow_ground, datapack
  },
  save: null, // what is known of `placement.world`
  preview: null, // {site, scene}
  placeProblem: null,
  training: null, // {id, running, status, curve}
  program: null,
  programScene: null,
  turtleId: null, // as the player picked it
  jobId: null,
  jobScene: null,
  jobList: null, // what the job has still to place
  report: null,
};

const listeners = [];

/** Call `listener` now and after every change. */
export function watch(listener) {
  listeners.push(listener);
  listener(state);
}

export function update(changes) {
  Object.assign(state, changes);
  for (const listener of listeners) listener(state);
}

/**
 * Keep a part of the state fetched. Whenever `keyOf(state)` changes, `load` gives the changes to
 * make. One load runs at a time, and the latest key follows it.
 */
export function keepLoaded(keyOf, load) {
  let loaded;
  let loading = false;
  const key = () => JSON.stringify(keyOf(state));
  watch(async () => {
    if (loading || state.connection !== "online" || key() === loaded) return;
    [loading, loaded] = [true, key()];
    let changes;
    try {
      changes = await load(state);
    } catch (error) {
      // A bridge that is gone is asked again when it is back.
      if (error.status === 0) loaded = undefined;
      changes = error.status === 0 ? { connection: "offline" } : { error: error.message };
    }
    loading = false;
    update(changes);
  });
}

export function currentJob() {
  return state.bridge.jobs.find((job) => job.id === state.jobId) ?? null;
}

/** A virtual turtle's site already holds its one job's build, so it is not offered again. */
export const realTurtles = () => state.bridge.turtles.filter((turtle) => !turtle.virtual);

/** The real turtle that the player picked, or else one that is there; null for a virtual one. */
export function chosenTurtle() {
  if (state.turtleId === VIRTUAL) return null;
  const real = realTurtles();
  const online = real.filter(({ connected }) => connected);
  return real.find(({ id }) => id === state.turtleId) ?? online.find(({ job }) => job === null) ?? online[0] ?? null;
}

export const turtleOf = (job) => state.bridge.turtles.find(({ id }) => id === job.turtle) ?? { id: job.turtle };

/** Where the planned build stands. */
export const plannedSite = () => state.program?.site ?? state.preview?.site ?? null;

/** Run something that the user asked for, saying `busy` meanwhile and showing any refusal. */
export async function attempt(busy, work) {
  update({ busy, error: null });
  try {
    await work();
  } catch (error) {
    update({ error: error.message });
  } finally {
    if (state.busy === busy) update({ busy: null });
  }
}
