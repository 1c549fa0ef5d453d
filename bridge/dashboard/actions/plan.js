// From a file to a program: opening, adjusting, placing and planning.

import { get, getFile, post, stream, unlessGone, unpackScene } from "../api.js";
import { saveFile } from "../dom.js";
import { FLAT, SCOUT, attempt, chosenTurtle, keepLoaded, state, update } from "../store.js";

export function keepPlanLoaded() {
  keepLoaded(
    ({ structure, program }) => [structure?.id, program?.id],
    async () => ({ library: await get("library") }),
  );
  keepLoaded(({ structure, page }) => [structure?.id, placementFields(), page === "place"], loadPreview);
  keepLoaded(
    ({ program }) => program?.id ?? null,
    async ({ program }) => ({ programScene: program && unpackScene(await get(`programs/${program.id}/scene`)) }),
  );
  keepLoaded(({ structure }) => [Boolean(structure), gameVersion()], followGameVersion);
  keepLoaded(({ page }) => page === "place", loadSaves);
}

/** The player may have made a world, or put a turtle down, since the last look. */
async function loadSaves({ page, save }) {
  if (page !== "place") return {};
  update(await get("saves"));
  const fresh = save && (await get(`saves/${save.id}`));
  return fresh && fresh.id === state.save?.id ? { save: fresh } : {};
}

/** The placement as the API takes it. */
export function placementFields() {
  const { world, home, offset, turtles, halfBuilt, means } = state.placement;
  return {
    world: state.save?.id ?? null,
    at: world === FLAT ? null : (home?.join() ?? null),
    offset: offset.some(Boolean) ? offset.join() : null,
    turtles,
    site: halfBuilt?.id ?? null,
    ...means,
    clear: world === SCOUT || Boolean(means.clear),
  };
}

async function loadPreview({ structure, preview: before }) {
  if (!structure) return { preview: null, placeProblem: null };
  try {
    const { site, scene } = await post(`structures/${structure.id}/preview`, placementFields());
    return { preview: { site, scene: unpackScene(scene), of: structure.name }, placeProblem: null };
  } catch (error) {
    if (error.status === 0) throw error;
    // The last good view stays, so that the player can see which way to go back.
    const scene = before?.of === structure.name ? before.scene : unpackScene(await get(`structures/${structure.id}/scene`));
    return { preview: { site: null, scene, of: structure.name }, placeProblem: error.message };
  }
}

const gameVersion = () => state.save?.game_version ?? chosenTurtle()?.game_version ?? null;

async function followGameVersion({ structure }) {
  const version = gameVersion();
  if (structure && version && version !== structure.adjustments.game_version) await adjust({ game_version: version });
  return {};
}

/** A change to the schematic or its place outdates the program. */
function replan(changes) {
  // Nobody would watch this training any more.
  if (state.training?.running) post(`trainings/${state.training.id}/stop`).catch(() => {});
  update({ program: null, training: null, error: null, ...changes });
}

/** Start afresh with a new structure or program, which `fetchIt` gets. */
export function open(busy, kind, fetchIt) {
  return attempt(busy, async () => {
    const opened = await fetchIt();
    const placement = { ...state.placement, offset: [0, 0, 0], halfBuilt: null };
    replan({ structure: null, [kind]: opened, placement, jobId: null, page: "schematic" });
    await followGameVersion(state);
  });
}

export const upload = (kind, file) => post(`${kind}s?name=${encodeURIComponent(file.name)}`, file);

export async function openFile(file) {
  // Building Gadgets' templates are JSON too.
  const head = (await file.slice(0, 4096).text()).replaceAll("\0", "");
  const kind = head.includes("turtlegp-program") ? "program" : "structure";
  return open(`Reading ${file.name}…`, kind, () => upload(kind, file));
}

export function openExample(name) {
  return open(`Reading ${name}…`, "structure", () => post(`structures?example=${encodeURIComponent(name)}`));
}

export const openKept = (kind, id) => open("Reading…", kind, () => get(`${kind}s/${id}`));

let adjusting = Promise.resolve();

/** `changes` may be a function of the adjustments so far. Quick clicks wait their turn. */
export function adjust(changes) {
  const work = async () => {
    const { id, adjustments } = state.structure;
    const asked = { ...adjustments, ...(changes instanceof Function ? changes(adjustments) : changes) };
    replan({ structure: await post(`structures/${id}/adjust`, asked) });
  };
  return (adjusting = adjusting.then(() => attempt("Adjusting…", work)));
}

export function resize(size) {
  return attempt("Working it out…", async () => {
    update({ program: await post(`programs/${state.program.sizes.program}/size`, { size }) });
  });
}

export function place(changes, more = {}) {
  const placement = { ...state.placement, ...changes };
  if (state.structure) replan({ placement, ...more });
  else update({ placement, ...more });
}

export function chooseWorld(world) {
  if (world === FLAT || world === SCOUT) return place({ world, home: null }, { save: null });
  return attempt("Reading the save…", async () => enter(await get(`saves/${world}`)));
}

export function addSave(path) {
  return attempt("Reading the save…", async () => enter(await post("saves", { path })));
}

function enter(save) {
  const saves = state.saves.some(({ id }) => id === save.id) ? state.saves : [save, ...state.saves];
  const turtle = save.turtles.find(({ world }) => world === save.id);
  place({ world: save.id, home: turtle?.at ?? save.spot, halfBuilt: null }, { save, saves });
}

export function chooseHalfBuilt(file) {
  return attempt(`Reading ${file.name}…`, async () => {
    const { id, name } = await upload("structure", file);
    place({ halfBuilt: { id, name } });
  });
}

export function train(settings) {
  return attempt("Starting…", async () => {
    const { id } = await post("trainings", { structure: state.structure.id, ...placementFields(), ...settings });
    update({ program: null });
    followTraining(id);
  });
}

/** `examples` are [size, file]. */
export function generalise(examples) {
  return attempt("Starting…", async () => {
    const uploads = examples.map(async ([size, file]) => `${size}=${(await upload("structure", file)).id}`);
    const { id } = await post("generalisations", { examples: await Promise.all(uploads) });
    replan({ structure: null, jobId: null, page: "build" });
    followTraining(id);
  });
}

export function stopTraining() {
  return attempt("Stopping…", () => post(`trainings/${state.training.id}/stop`));
}

/** The stream starts from the beginning, so this also serves after a reload. */
async function followTraining(id) {
  const training = { id, running: true, status: "Starting…", curve: [], lines: [] };
  update({ training });
  try {
    for await (const event of stream(`trainings/${id}/events`)) {
      const program = event.type === "done" && !state.program && (await get(`programs/${event.program}`));
      if (state.training !== training) return;
      if (event.type === "progress" && event.best !== null) training.curve.push(event);
      if (event.type === "failed") throw new Error(event.text);
      training.status = event.type === "status" ? event.text : null;
      training.running = event.type !== "done";
      training.lines = event.lines ?? [];
      update(program ? { program } : {});
    }
  } catch (error) {
    if (state.training === training) update({ training: null, error: error.message });
  }
}

export function download(path, name) {
  return attempt("Saving…", async () => saveFile(name, await getFile(path)));
}

/** Pick up the ids of an earlier visit, as far as the bridge still knows them. */
export async function recallPlan(memory) {
  const kept = (kind, id) => (id ? get(`${kind}/${id}`).catch(unlessGone) : null);
  const placement = { ...state.placement, ...memory.placement };
  const isSave = ![FLAT, SCOUT].includes(placement.world);
  const save = isSave ? await kept("saves", placement.world).catch(() => null) : null;
  update({
    structure: await kept("structures", memory.structure),
    program: await kept("programs", memory.program),
    placement: isSave && !save ? state.placement : placement,
    save,
  });
  if (await kept("trainings", memory.training)) followTraining(memory.training);
}
