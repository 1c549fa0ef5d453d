// Step 5, once it has started: how a job stands, and the orders that fit.

import { chooseJob, continueJob, tell } from "../actions/jobs.js";
import { poseText, toSite } from "../compass.js";
import { ask, byId, element, fill, onClick, onForm, setText, setTone, setVisible, showLines, showText } from "../dom.js";
import { currentJob, state, turtleOf, watch } from "../store.js";
import { blockName, forThePage, fuelText, gameTime, number, statusOf, turtleName } from "../words.js";
import { drawInventory } from "./turtles.js";

const unfinished = (job) => job.state === "cancelled" || job.state === "stopped" || Object.keys(job.lacking).length;
const hasTurtlesToCollect = (job) => !job.active && ["setting_up", "out"].includes(job.muster);
const hasForeignBlocks = (report) => report && (report.extra.length || report.wrong_block.length);
const ORDER_FITS = {
  pause: (job) => job.state === "running",
  resume: (job) => job.state === "paused" || job.state === "stopped",
  continue: (job) => job.state !== "running" && job.state !== "paused" && unfinished(job),
  verify: (job) => !job.active && job.pose,
  repair: (job) => !job.active && job.verified === false && !unfinished(job),
  clear: (job) => (job.active ? job.state === "stopped" && job.pose : hasForeignBlocks(state.report)),
  home: (job) => job.pose && ((!turtleOf(job).at_home && job.phase !== "home") || hasTurtlesToCollect(job)),
  cancel: (job) => job.active,
  forget: (job) => !job.active,
};
const QUESTIONS = {
  cancel: ["Cancel this job?", "Cancel the job", "The turtle stays where it is. You can continue the build later."],
  clear: ["Let the turtle dig?", "Dig and continue", "It digs whatever does not belong in the build's box, but for chests, computers and turtles."],
  forget: ["Forget this job?", "Forget it", "Its blocks stay in the world, but it can no longer be continued or checked."],
};

export function startJobPanel() {
  byId("job-list").addEventListener("change", ({ target }) => chooseJob(Number(target.value) || null));
  onClick("job-orders", ({ target }) => target.dataset.order && !state.busy && order(target.dataset.order, currentJob()));
  onForm("lost", "submit", ({ x, y, z, facing }) => {
    const { id, location } = currentJob();
    tell(`jobs/${id}/resume`, toSite([x, y, z].map(Number), facing, location));
  });
  watch(draw);
}

async function order(what, job) {
  if (QUESTIONS[what] && !(await ask(...QUESTIONS[what]))) return;
  if (what === "continue" || what === "clear") continueJob(job, { clear: what === "clear" });
  else if (what === "verify" || what === "repair") tell(`jobs/${job.id}/verify`, { repair: what === "repair", own_save: true });
  else tell(`jobs/${job.id}/${what}`);
}

function draw({ bridge, jobId }) {
  const job = currentJob();
  const builds = bridge.jobs.filter(({ id, phase }) => id === jobId || !["probe", "mark"].includes(phase));
  const entries = builds.map((each) => [each.id, `Job ${each.id}: ${each.name}, ${turtleName(turtleOf(each))}`]);
  fill("job-list", entries, () => [
    element("option", { value: "" }, "A new build"),
    ...entries.toReversed().map(([value, title]) => element("option", { value }, title)),
  ]);
  if (document.activeElement !== byId("job-list")) byId("job-list").value = job ? jobId : "";
  setText("build-title", job ? job.name : "Plan the route, then build");
  setVisible("job-list", entries.length);
  setVisible("route", !job);
  setVisible("job-state", job);
  setVisible("job-details", job);
  if (job) drawJob(job);
}

function drawJob(job) {
  const [words, tone] = statusOf(job);
  setText("job-state", words);
  setTone("job-state", tone);
  showText("job-reason", forThePage(job.reason));
  setTone("job-reason", job.state === "stopped" ? "bad" : "warn");
  setVisible("lost", job.state === "stopped" && !job.pose);
  const frame = job.location ? "As F3 shows it." : "Count from the build's corner, with east as the turtle faced at home.";
  setText("lost-hint", `Where is the turtle? ${frame}`);
  byId("job-progress").value = job.active && job.steps ? job.step / job.steps : job.fraction;
  setText("job-blocks", `${number(job.placed)} of ${number(job.blocks)}`);
  setText("job-left", job.active ? gameTime(job.total_ticks_left) : "–");
  drawWorkers(job);
  showLines("job-notes", notesOf(job).map(forThePage));
  drawInventory("job-inventory", job.active ? turtleOf(job) : {});
  drawOrders(job);
}

function drawWorkers({ workers, location, active }) {
  const where = ({ pose }) => (pose ? poseText(pose, location) : "an unknown place");
  const alone = workers.length === 1;
  const fuels = workers.map(({ fuel }) => fuel);
  setText("job-pose-title", alone ? "The turtle is at" : "Turtles");
  setText("job-pose", alone ? where(workers[0]) : String(workers.length));
  setText("job-fuel", fuelText(fuels.includes(null) ? null : fuels.reduce((sum, fuel) => sum + fuel)));
  const line = (worker) => `${turtleName(turtleOf(worker))} is ${worker.connected ? "at" : "offline, last at"} ${where(worker)}.`;
  showLines("workers", alone || !active ? [] : workers.map(line));
}

/** Once a job has ended, its report says what it learned. */
function notesOf({ active, phase, warnings, swapped, skipped, learned }) {
  return [
    ...(active && phase === "build" ? warnings : []),
    ...Object.entries(swapped).map(([old, other]) => `It uses ${blockName(other)} in place of ${blockName(old)}.`),
    ...skipped.map((item) => `It leaves out ${blockName(item)}.`),
    ...(active ? learned : []),
  ];
}

function drawOrders(job) {
  const buttons = [...byId("job-orders").children];
  const focused = buttons.find((button) => button === document.activeElement);
  for (const button of buttons) button.hidden = !ORDER_FITS[button.dataset.order](job);
  setText("check-again", state.report?.check === "save" ? "Check the latest save" : "Check again");
  // Pause gives way to Resume, and the keyboard should not lose its place.
  if (focused?.hidden) buttons.find((button) => !button.hidden)?.focus();
}
