// Starts the panels, and shows what concerns the whole page: its step, errors and waiting.

import { keepJobLoaded, poll } from "./actions/jobs.js";
import { keepPlanLoaded, recallPlan } from "./actions/plan.js";
import { adoptSecret } from "./api.js";
import { byId, onClick, setVisible, showText } from "./dom.js";
import { startDesignPanel } from "./panels/design.js";
import { startJobPanel } from "./panels/job.js";
import { startMaterialsPanel } from "./panels/materials.js";
import { startNeedsPanel } from "./panels/needs.js";
import { startPlacePanel } from "./panels/place.js";
import { startReportPanel } from "./panels/report.js";
import { startRoutePanel } from "./panels/route.js";
import { startSchematicPanel } from "./panels/schematic.js";
import { startSettingsPanel } from "./panels/settings.js";
import { startStage } from "./panels/stage.js";
import { startTurtlePanel } from "./panels/turtles.js";
import { attempt, state, update, watch } from "./store.js";
import { Viewer } from "./view/viewer.js";
import { forThePage } from "./words.js";

const MEMORY_KEY = "turtlegp.session";

function draw({ page, connection, error, busy, structure, program }) {
  showText("connection", connection === "offline" && "No answer from turtlegp. Start it again, and this page carries on.");
  setVisible("locked", connection === "locked");
  for (const id of ["main", "steps", "extras"]) setVisible(id, connection !== "locked");
  setVisible("error", error);
  showText("error-text", forThePage(error));
  showText("busy", busy);
  for (const section of document.querySelectorAll(".page")) section.hidden = section.id !== page;
  for (const tab of document.querySelectorAll("nav button")) tab.ariaCurrent = tab.dataset.page === page ? "page" : null;
  document.querySelector("#schematic footer button").disabled = !structure && !program;
}

function remember({ page, structure, training, program, placement, turtleId, jobId }) {
  const ids = { structure: structure?.id, training: training?.id, program: program?.id };
  const memory = JSON.stringify({ ...ids, page, placement, turtleId, job: jobId });
  if (localStorage.getItem(MEMORY_KEY) !== memory) localStorage.setItem(MEMORY_KEY, memory);
}

/** Pick up where the last visit left off. A first visit, as from a phone, goes to a running job. */
async function recall() {
  const memory = JSON.parse(localStorage.getItem(MEMORY_KEY)) ?? {};
  const { jobs } = state.bridge;
  const running = !memory.structure && !memory.program && jobs.findLast(({ active, blocks }) => active && blocks);
  const job = jobs.find(({ id }) => id === memory.job) ?? running;
  const page = memory.page ?? (job ? "build" : "schematic");
  update({ page, jobId: job?.id ?? null, turtleId: memory.turtleId ?? null });
  await recallPlan(memory);
}

watch(draw);
onClick("error-close", () => update({ error: null }));
addEventListener("click", ({ target }) => {
  const page = target.closest("[data-page]")?.dataset.page;
  if (!page) return;
  update({ page, error: null });
  scrollTo(0, 0);
});
// Pasting the link into an open tab changes only the part after the #.
addEventListener("hashchange", () => location.reload());

const viewer = new Viewer(byId("view"));
startStage(viewer);
startNeedsPanel();
startSchematicPanel();
startPlacePanel();
startMaterialsPanel();
startTurtlePanel();
startRoutePanel();
startJobPanel();
startReportPanel(viewer);
startDesignPanel();
startSettingsPanel();

adoptSecret();
await poll();
if (state.connection !== "locked") {
  await attempt("Loading…", recall);
  watch(remember);
  keepPlanLoaded();
  keepJobLoaded();
}
