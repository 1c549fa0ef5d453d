// All that reaches a turtle, and asking the bridge how things stand.

import { get, post, unlessGone, unpackScene } from "../api.js";
import { ask } from "../dom.js";
import { VIRTUAL, attempt, chosenTurtle, currentJob, keepLoaded, state, update } from "../store.js";
import { turtleName } from "../words.js";
import { placementFields } from "./plan.js";

const POLL_MS = { active: 400, idle: 1500 };
const STOCK_MS = 4000;

let pollsBegun = 0;
let pollTimer;

/** Ask the bridge how things stand, now and then regularly. */
export async function poll() {
  clearTimeout(pollTimer);
  const mine = ++pollsBegun;
  let changes;
  try {
    changes = { connection: "online", bridge: await get("status") };
  } catch (error) {
    changes = { connection: error.status === 401 ? "locked" : "offline" };
  }
  if (mine !== pollsBegun) return;
  update(changes);
  if (state.connection === "locked") return;
  const active = state.bridge.jobs.some((job) => job.active) && !document.hidden;
  pollTimer = setTimeout(poll, active ? POLL_MS.active : POLL_MS.idle);
}

/** Scenes, reports and lists can be long, so each is fetched only when the job has a new one. */
export function keepJobLoaded() {
  const keep = (name, path, momentOf, unpack = (reply) => reply) =>
    keepLoaded(
      () => [state.jobId, currentJob() && momentOf(currentJob())],
      async () => {
        const job = currentJob();
        const reply = job && momentOf(job) && (await get(`jobs/${job.id}/${path}`).catch(unlessGone));
        return { [name]: reply && job.id === state.jobId ? unpack(reply) : null };
      },
    );
  keep("jobScene", "now", (job) => [job.revision, job.active], unpackScene);
  keep("report", "report", (job) => job.surveys);
  keep("jobList", "list", (job) => job.active && state.page === "materials" && job.wanted);
  keepLoaded(() => [state.page === "materials" && Math.floor(Date.now() / STOCK_MS)], readStock);
}

async function readStock() {
  const turtle = chosenTurtle();
  if (state.page === "materials" && !document.hidden && turtle?.connected && turtle.job === null) {
    // The list does without, and says so, if the turtle has just become busy or left.
    await post(`turtles/${encodeURIComponent(turtle.id)}/stock`).catch(() => {});
  }
  return {};
}

/** Post an order, and show how things stand after it. */
export function tell(path, details, busy = "Telling the turtle…") {
  return attempt(busy, async () => {
    await post(path, details);
    await poll();
  });
}

export const tellTurtle = (turtle, what, details) => tell(`turtles/${encodeURIComponent(turtle.id)}/${what}`, details);

export function chooseJob(jobId) {
  update(jobId === state.jobId ? { page: "build" } : { page: "build", jobId, report: null, jobScene: null, jobList: null });
}

/** Post an order that starts from home. If the turtle is not known to be there, ask first. */
export function fromHome(turtle, path, details, then = () => {}) {
  return attempt("Checking fuel and supplies…", async () => {
    const strayed = Boolean(turtle) && turtle.job === null && !turtle.at_home;
    const question = "It was last seen somewhere else. Go on only if it stands on its spot again, with its chest behind it.";
    if (strayed && !(await ask(`Is ${turtleName(turtle)} back at home?`, "It is at home", question))) return;
    const job = await post(path, { turtle: turtle?.id ?? VIRTUAL, at_home: strayed, ...details });
    await poll();
    then(job);
  });
}

export function deploy(settings) {
  return fromHome(chosenTurtle(), "jobs", { program: state.program.id, ...settings }, ({ id }) => chooseJob(id));
}

export function markCorners(turtle) {
  const build = state.structure ? { structure: state.structure.id, ...placementFields() } : { program: state.program.id };
  return fromHome(turtle, "marks", build);
}

/** With its own turtle, unless the player has picked another. */
export function continueJob(job, details) {
  const picked = state.turtleId && chosenTurtle();
  if (picked && picked.id !== job.turtle) return fromHome(picked, `jobs/${job.id}/continue`, details);
  return tell(`jobs/${job.id}/continue`, details);
}
