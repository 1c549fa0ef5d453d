// Step 5, before it starts: the search for a route, its curve, and the program that comes of it.

import { deploy } from "../actions/jobs.js";
import { download, stopTraining, train } from "../actions/plan.js";
import { byId, onClick, onForm, setText, setVisible, showLines, showText } from "../dom.js";
import { chosenTurtle, state, watch } from "../store.js";
import { counted, gameTime, number, turtleName, withBlockNames } from "../words.js";

// In the units of the curve's viewBox.
const PLOT = { width: 360, height: 72, top: 18, bottom: 56 };

export function startRoutePanel() {
  onForm("train-form", "submit", ({ seconds, supply, shape_only: shapeOnly }) => {
    if (state.training?.running) stopTraining();
    else train({ seconds: Number(seconds), supply, shape_only: Boolean(shapeOnly) });
  });
  onForm("deploy-form", "submit", ({ speed }) => {
    const isReal = chosenTurtle() !== null;
    // Only a click may ask for that consent, and this is when it starts to matter.
    if (isReal) window.Notification?.requestPermission();
    const verdict = chosenCheck() === "save" ? { world: state.save.id } : { check: chosenCheck() };
    deploy({ speed: isReal ? null : Number(speed) || null, from_chest: isLed(), ...verdict });
  });
  byId("deploy-form").addEventListener("change", () => draw(state));
  const save = (part, ending) => {
    const { id, sizes, name } = state.program;
    download(`programs/${sizes?.program ?? id}/${part}`, `${name}.${ending}`);
  };
  onClick("download-program", () => save("file", "json"));
  onClick("download-lua", () => save("lua", "lua"));
  watch(draw);
}

const hasSave = () => Boolean(state.save && state.program.site.location);
const mayLead = () => state.program.site.turtles > 1 && state.program.supply === "chest";
const isLed = () => mayLead() && byId("from-chest").checked;
const chosenCheck = () => (hasSave() && byId("from-save").checked ? "save" : byId("check").value);

function draw({ structure, training, program, busy }) {
  const running = Boolean(training?.running);
  byId("train-settings").disabled = running || !structure;
  byId("train").disabled = !structure && !running;
  byId("train").classList.toggle("primary", !program);
  setText("train", running ? "Stop and keep the best" : program ? "Plan again" : "Plan the route");
  setVisible("train-form", structure || !program);
  setVisible("curve-figure", training);
  if (training) drawCurve(training);
  setVisible("program", program);
  if (!program) return;
  const { ticks, coal } = program.estimates[chosenCheck()];
  setText("program-time", gameTime(ticks));
  setText("program-actions", number(program.actions));
  setText("program-coal", number(coal));
  setVisible("program-inexact", !program.exact);
  // Planning may have put the row on the other side.
  const row = program.site.turtles > 1 ? program.site.directions.slice(0, -1) : [];
  if (isLed()) row.push(row.pop().replace(/^Stand (.*), side by side.*/, "Leave room for $1, and two blocks above it."));
  showText("training-lines", training?.lines.join("\n"));
  showLines("program-lines", [...program.lines, ...row, ...swarmAdvice(program, ticks)].map(withBlockNames));
  const turtle = chosenTurtle();
  setVisible("speed-field", !turtle);
  setVisible("from-save-field", hasSave());
  setVisible("from-chest-field", mayLead());
  setVisible("check-field", chosenCheck() !== "save");
  setText("deploy", `Build it with ${builders(turtle, program.site.turtles)}`);
  byId("deploy").disabled = Boolean(busy);
}

function swarmAdvice({ swarm_ticks: swarms, ticks: building }, whole) {
  const gains = Object.entries(swarms).filter(([, ticks], at, all) => ticks !== all[at - 1]?.[1]);
  const times = gains.map(([count, ticks]) => `${gameTime((ticks * whole) / building)} with ${count}`);
  return times.length ? [`More turtles (step 2) would take about ${times.join(", ")}.`] : [];
}

function builders(turtle, count) {
  if (count === 1) return turtle ? turtleName(turtle) : "a virtual turtle";
  return turtle ? `${turtleName(turtle)} and ${count - 1} more` : `${count} virtual turtles`;
}

function drawCurve({ curve, running, status }) {
  const [first, last] = [curve[0], curve.at(-1)];
  const generations = last && counted(last.generation + 1, "generation");
  setText("training-status", (running && status) || generations || "");
  setVisible("curve-plot", first);
  if (!first) return;
  const bests = curve.map(({ best }) => best);
  const [low, high] = [Math.min(...bests), Math.max(...bests)];
  const x = ({ fraction }) => (PLOT.width * fraction) / (running ? 1 : last.fraction || 1);
  const y = ({ best }) => PLOT.bottom - ((PLOT.bottom - PLOT.top) * (best - low)) / (high - low || 1);
  // The first result can come before the search's clock has started.
  const line = `M0 ${y(first)}${curve.slice(1).map((point) => `L${x(point)} ${y(point)}`).join("")}`;
  byId("curve-line").setAttribute("d", line);
  byId("curve-area").setAttribute("d", `${line}V${PLOT.height}H0Z`);
  const plainly = ({ text }) => text.replace("Dice", "likeness");
  setText("curve-first", plainly(first).replace(/^best/, "at first"));
  setText("curve-last", plainly(last));
}
