// Step 4: making the world ready, connecting a turtle, and moving one by hand.

import { markCorners, tell, tellTurtle } from "../actions/jobs.js";
import { get, post } from "../api.js";
import { ask, button, byId, copyable, element, fill, onClick, quiet, setText, setVisible, showText } from "../dom.js";
import { VIRTUAL, attempt, chosenTurtle, plannedSite, realTurtles, state, update, watch } from "../store.js";
import { blockName, forThePage, fuelText, number, turtleName } from "../words.js";

const MOVES = { left: "↺ Left", forward: "Forward", right: "↻ Right", down: "Down", back: "Back", up: "Up" };
const PRACTICE = { id: VIRTUAL, title: "A virtual turtle", detail: "Try the build here first, with no game" };

let hadTurtle = false;
let setupNews = null;

export function startTurtlePanel() {
  byId("turtle-list").addEventListener("change", ({ target }) => update({ turtleId: target.value }));
  const move = ([direction, text]) => button(text, () => tellTurtle(chosenTurtle(), "move", { direction }));
  byId("move-turtle").append(...Object.entries(MOVES).map(move));
  onClick("mark", () => {
    const marks = standingMarks(chosenTurtle());
    if (marks) tell(`jobs/${marks.id}/unmark`);
    else markCorners(chosenTurtle());
  });
  onClick("setup", () => setUp(false));
  onClick("setup-undo", () => setUp(true));
  watch(draw);
}

const standingMarks = (turtle) => state.bridge.jobs.findLast((job) => job.turtle === turtle.id && job.marked);

function setUp(undo) {
  const { id, name, path } = state.save;
  return attempt("Looking at the game's files…", async () => {
    const { lines, notes, digest } = await get(`saves/${id}/setup?undo=${undo}`);
    update({ busy: null });
    const shown = element("pre", {}, ...lines.map((line) => diffLine(line.replace(path, "…"))));
    const title = undo ? `Undo the setup of ${name}?` : `Make these changes to ${name}?`;
    if (lines.length && !(await ask(title, "Make the changes", `In ${path}:`, shown, ...notes.map(forThePage)))) return;
    await post(`saves/${id}/setup`, { undo, digest });
    const done = undo ? `${name} is as it was before the setup.` : `${name} is set up.`;
    setupNews = { id, text: lines.length ? `${done} If it is open in the game, leave it and open it again.` : done };
    update({});
  });
}

const diffLine = (line) => element({ "+": "ins", "-": "del" }[line.trimStart()[0]] ?? "span", {}, `${line}\n`);

function draw({ bridge, save, busy, structure, program }) {
  const turtle = chosenTurtle();
  const choices = [...realTurtles().map(describe), PRACTICE];
  fill("turtle-list", choices, () => choices.map(radioButton));
  for (const radio of byId("turtle-list").querySelectorAll("input")) {
    radio.checked = radio.value === (turtle?.id ?? VIRTUAL);
  }
  const hasTurtle = realTurtles().some(({ connected }) => connected);
  if (hasTurtle !== hadTurtle) byId("install").open = !hasTurtle;
  hadTurtle = hasTurtle;
  setVisible("turtle-details", turtle);
  if (turtle) {
    showText("turtle-warning", forThePage(turtle.warning));
    drawInventory("inventory", turtle);
    byId("by-hand").disabled = !turtle.connected || turtle.job !== null;
    setText("mark", standingMarks(turtle) ? "Take the corner marks away" : "Mark the build's corners in the world");
    byId("mark").disabled = Boolean(busy) || !(structure ?? program ?? standingMarks(turtle));
  }
  const advice = save
    ? "Let turtles in this world reach turtlegp. You see the changes first."
    : "Let turtles reach turtlegp: choose your world in step 2 to have that done, or see “If it cannot connect”.";
  setText("setup-text", setupNews && setupNews.id === save?.id ? setupNews.text : advice);
  setVisible("setup-buttons", save);
  setText("install-standing", plannedSite()?.directions.join(" ") ?? "Stand it on the ground, with a chest right behind it.");
  fill("install-line", bridge.install_line, (line) => [copyable(line)]);
  setText("install-help", bridge.install_help.join("\n"));
}

export function drawInventory(id, { inventory }) {
  fill(id, inventory, () => {
    if (!inventory) return [];
    const items = Object.entries(inventory).map(([item, count]) => element("span", {}, `${number(count)} ${blockName(item)}`));
    return [quiet(items.length ? "It carries" : "It carries nothing."), ...items];
  });
}

function describe(turtle) {
  const { id, connected, job, fuel, game_version: version } = turtle;
  const status = !connected ? "Offline" : job === null ? "Ready" : `Busy with job ${job}`;
  const detail = [status, connected && `fuel ${fuelText(fuel)}`, version && `Minecraft ${version}`];
  return { id, title: turtleName(turtle), detail: detail.filter(Boolean).join(", ") };
}

function radioButton({ id, title, detail }) {
  return element(
    "label",
    { className: "choice" },
    element("input", { type: "radio", name: "turtle", value: id }),
    element("span", {}, title, quiet(detail)),
  );
}
