// Step 2: the world, the turtle's spot in it, and moving and turning the build there.

import { addSave, adjust, chooseHalfBuilt, chooseWorld, place } from "../actions/plan.js";
import { STEPS, headingOf } from "../compass.js";
import {
  button, byId, copyable, element, fill, onChoice, onClick, onForm, quiet, setFields, setText, setVisible, showLines, showText,
} from "../dom.js";
import { FLAT, SCOUT, plannedSite, state, watch } from "../store.js";
import { amounts, capitalised, counted, forThePage } from "../words.js";

const FOLDER = "folder";
const MEANS = ["clear", "foundations", "borrow_ground", "datapack"];
const SIDES = ["ahead", "right", "back", "left"];

let askingForFolder = false;

export function startPlacePanel() {
  byId("world").addEventListener("change", async ({ target }) => {
    askingForFolder = target.value === FOLDER;
    if (!askingForFolder) await chooseWorld(target.value);
    draw(state);
  });
  onForm("folder-form", "submit", async ({ path }) => {
    await addSave(path);
    askingForFolder = Boolean(state.error);
    draw(state);
  });
  onForm("home-form", "change", ({ x, y, z, facing }) => {
    if (byId("home-form").checkValidity()) place({ home: [Number(x), Number(y), Number(z), facing] });
  });
  onForm("means-form", "change", (ticked) => {
    place({ means: Object.fromEntries(MEANS.map((name) => [name, name in ticked])) });
  });
  byId("turtle-count").addEventListener("change", ({ target }) => target.reportValidity() && place({ turtles: target.valueAsNumber }));
  onClick("sink-it", () => {
    const { offset, means } = state.placement;
    place({ offset: offset.with(1, -state.structure.ground_layers), means: { ...means, clear: true } });
  });
  onClick("half-built", () => (state.placement.halfBuilt ? place({ halfBuilt: null }) : byId("half-built-file").click()));
  onChoice("half-built-file", ({ files }) => files.length && chooseHalfBuilt(files[0]));
  watch(draw);
}

function draw({ structure, program, placement, saves, save, preview, placeProblem }) {
  const site = plannedSite();
  const { world, halfBuilt } = placement;
  setVisible("place-fixed", program && !structure);
  fill("world", [saves, save?.id], () => worldOptions(save && !saves.some(({ id }) => id === save.id) ? [save, ...saves] : saves));
  if (!state.busy) byId("world").value = askingForFolder ? FOLDER : world;
  setVisible("folder-form", askingForFolder);
  drawHome(placement, save);
  for (const id of ["move-title", "move-build", "turtles-field"]) setVisible(id, structure);
  if (document.activeElement !== byId("turtle-count")) byId("turtle-count").value = placement.turtles;
  fill("move-build", preview?.scene.location?.east, moveButtons);
  const layers = structure?.ground_layers;
  setVisible("sink", layers && placement.offset[1] > -layers);
  setText("sink-text", `It seems to have ${counted(layers ?? 0, "layer")} below ground.`);
  showText("place-problem", forThePage(placeProblem));
  setVisible("standing", site);
  showLines("standing", site?.directions ?? []);
  showText("in-the-way", site && inTheWay(site, placement));
  setVisible("means-form", structure);
  setFields("means-form", placement.means);
  byId("means-form").elements.clear.parentElement.hidden = world === SCOUT;
  setVisible("half-built", !save);
  setText("half-built", halfBuilt ? `Forget that ${halfBuilt.name} stands there` : "Part of it stands already: open a file of that…");
  setVisible("forceload", site?.forceload.length);
  fill("forceload", site?.forceload ?? [], (lines) => [
    quiet("To let it build while you are far away, run this in the game's chat:"),
    ...lines.map(copyable),
  ]);
}

function worldOptions(saves) {
  const option = (value, text) => element("option", { value }, text);
  const title = ({ name, launcher, game_version: version }) => [name, launcher, version].filter(Boolean).join(" · ");
  return [
    option(FLAT, "On flat, empty ground"),
    ...(saves.length ? [element("optgroup", { label: "In a world of mine" }, ...saves.map((save) => option(save.id, title(save))))] : []),
    option(FOLDER, "In a world from another folder…"),
    option(SCOUT, "On a server: the turtle scouts and clears the land"),
  ];
}

function drawHome({ world, home }, save) {
  setVisible("home-form", world !== FLAT);
  const [x, y, z, facing = "east"] = home ?? [];
  setFields("home-form", { x, y, z, facing });
  const hint = save ? "Or double-click the land to stand the turtle there." : "From F3. You may leave them empty.";
  showText("home-hint", world !== FLAT && hint);
  const elsewhere = save?.turtles.filter(({ at }) => String(at) !== String(home)) ?? [];
  setVisible("save-turtles", elsewhere.length);
  fill("save-turtles", elsewhere, () =>
    elsewhere.map(({ name, at, world: its }) =>
      button(`Use ${name} at ${at.slice(0, 3).join(" ")}`, () => (its === world ? place({ home: at }) : chooseWorld(its))),
    ),
  );
}

function moveButtons(east) {
  const move = (name, step) =>
    button(name, () => place({ offset: state.placement.offset.map((at, axis) => at + step[axis]) }));
  const level = STEPS.map((step, heading) => move(capitalised(east ? headingOf(heading, { east }) : SIDES[heading]), step));
  const turn = (name, degrees) => button(name, () => adjust(({ rotate }) => ({ rotate: (rotate + degrees) % 360 })));
  return [...level, move("Up", [0, 1, 0]), move("Down", [0, -1, 0]), turn("↺ Turn", 270), turn("↻ Turn", 90)];
}

function inTheWay({ in_the_way: blocks }, { world, means }) {
  if (world === SCOUT) return "The turtle digs out all that it finds inside the outline, but for chests, computers and turtles.";
  if (!blocks.length) return null;
  const total = counted(blocks.reduce((sum, { count }) => sum + count, 0), "block");
  const fate = means.clear || !state.structure ? "will be dug" : "in the way";
  return `${total} ${fate}: ${amounts(blocks.map(({ block, count }) => [block, count]))}.`;
}
