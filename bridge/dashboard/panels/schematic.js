// Step 1: choosing a schematic, and what a turtle cannot do of it.

import { adjust, openExample, openFile, openKept, resize } from "../actions/plan.js";
import { button, byId, element, fill, onChoice, onClick, onForm, quiet, setFields, setText, setVisible } from "../dom.js";
import { update, watch } from "../store.js";
import { blockName, counted, forThePage, number } from "../words.js";

const CAVEAT_KINDS = {
  other_block: "replaced",
  other_state: "turned or set otherwise",
  no_contents: "left empty",
};

export function startSchematicPanel() {
  onForm("adjust-form", "change", ({ trim, hollow, mirror, game_version: version }) =>
    adjust({ trim: Boolean(trim), hollow: Boolean(hollow), mirror: mirror || null, game_version: version.trim() || null }),
  );
  onForm("size-form", "change", ({ size }) => size && resize(Number(size)));
  onClick("open", () => byId("file").click());
  onChoice("file", ({ files }) => files.length && openFile(files[0]));
  onChoice("recent", ({ value }) => {
    const [kind, name] = value.split("/");
    if (kind === "example") openExample(name);
    else if (kind) openKept(kind, name);
  });
  acceptDrops();
  watch(draw);
}

function acceptDrops() {
  const highlight = (on) => document.body.classList.toggle("dragging", on);
  addEventListener("dragover", (event) => {
    event.preventDefault();
    highlight(true);
  });
  addEventListener("dragleave", (event) => highlight(event.relatedTarget !== null));
  addEventListener("drop", (event) => {
    event.preventDefault();
    highlight(false);
    const { files } = event.dataTransfer;
    if (files.length === 1) openFile(files[0]);
    else update({ error: "Drop one file: download the schematic first if it is a link." });
  });
}

function draw({ bridge, library, structure, program }) {
  fill("recent", [library, bridge.examples], () => [
    element("option", { value: "" }, "Recent and examples"),
    ...group("Your schematics", "structure", library.structures),
    ...group("Your programs", "program", library.programs),
    ...group("Examples", "example", bridge.examples.map((name) => ({ id: name, name }))),
  ]);
  fill("examples", bridge.examples, (names) => names.map((name) => button(name, () => openExample(name))));
  // A program knows more: what it could not turn the right way.
  const shown = program ?? structure;
  setVisible("schematic-facts", shown);
  setVisible("caveats", shown?.caveats.length || shown?.notes.length);
  setVisible("adjust-form", structure);
  setVisible("size-form", program?.sizes);
  if (structure) setFields("adjust-form", structure.adjustments);
  if (program?.sizes) drawSizes(program.sizes);
  if (!shown) return;
  setText("schematic-name", shown.name);
  const [long, high, wide] = shown.size;
  setText("schematic-size", `${counted(shown.blocks, "block")}: ${long} long, ${wide} wide and ${high} high`);
  const affected = shown.caveats.reduce((total, { count }) => total + count, 0);
  setText("caveats-title", affected ? `${counted(affected, "block")} will not be as drawn` : "Notes");
  fill("caveats-list", shown.id, () => [
    ...shown.caveats.map(caveatItem),
    ...shown.notes.map((note) => element("li", {}, forThePage(note))),
  ]);
}

function drawSizes({ chosen, least, most, note }) {
  setFields("size-form", { size: chosen });
  Object.assign(byId("size-form").elements.size, { min: least, max: most });
  setText("size-note", `This program builds any size from ${least} to ${most}. ${note}`);
}

function group(label, kind, entries) {
  const options = entries.map(({ id, name }) => element("option", { value: `${kind}/${id}` }, name));
  return options.length ? [element("optgroup", { label }, ...options)] : [];
}

function caveatItem({ kind, block, count, reason }) {
  const what = `${number(count)} ${blockName(block)}, ${CAVEAT_KINDS[kind] ?? "left out"}`;
  return element("li", {}, what, quiet(forThePage(reason)));
}
