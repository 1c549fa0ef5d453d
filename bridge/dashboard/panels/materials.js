// Step 3: the list for survival, and skipping or swapping an item on it.

import { tell } from "../actions/jobs.js";
import { adjust, download } from "../actions/plan.js";
import { get } from "../api.js";
import { answerOf, button, byId, copy, element, fill, onClick, painted, quiet, setText, setVisible } from "../dom.js";
import { chosenTurtle, currentJob, keepLoaded, state, turtleOf, watch } from "../store.js";
import { blockName, counted, number, turtleName } from "../words.js";

export function startMaterialsPanel() {
  byId("search").addEventListener("input", () => draw(state));
  onClick("copy-list", ({ target }) => {
    const short = lines().filter(({ count, have }) => count > have);
    copy(short.map(({ item, count, have }) => `${count - have} ${blockName(item)}`).join("\n"), target);
  });
  onClick("save-csv", () => download(`${source().path}/csv`, `${source().name}.csv`));
  keepLoaded(({ page }) => page !== "schematic", offerBlocks);
  watch(draw);
}

async function offerBlocks({ page }) {
  if (page === "schematic") return {};
  const { blocks } = await get("blocks");
  byId("blocks").replaceChildren(...blocks.map((id) => element("option", { value: blockName(id) })));
  return {};
}

/** Whose list is shown. A program knows more than its schematic: its fuel and temporary blocks. */
function source() {
  const { jobList, program, structure } = state;
  const job = currentJob();
  if (job?.active && jobList) return { ...jobList, name: job.name, path: `jobs/${job.id}`, job };
  if (program) return { ...program, path: `programs/${program.id}` };
  return structure && { ...structure, path: `structures/${structure.id}` };
}

const keeper = () => (source()?.job ? turtleOf(source().job) : chosenTurtle());

/** The lines that match the search, each with how many there are in storage and in the turtle. */
function lines() {
  const { storage, inventory } = keeper() ?? {};
  const words = byId("search").value.toLowerCase().split(/[\s_]+/);
  return (source()?.shopping_list ?? [])
    .filter(({ item }) => words.every((word) => blockName(item).includes(word)))
    .map((line) => ({ ...line, have: (storage?.[line.item] ?? 0) + (inventory?.[line.item] ?? 0) }));
}

function draw({ page, structure }) {
  if (page !== "materials") return;
  const list = source();
  const known = Boolean(keeper()?.storage);
  setText("materials-title", list ? `${list.job ? "Still to place" : "Materials"} for ${list.name}` : "Materials");
  setText("materials-summary", list ? summary(list, known) : "Open a schematic first.");
  for (const id of ["search", "copy-list", "save-csv"]) byId(id).disabled = !list;
  fill("shopping-rows", [lines(), known], ([shown]) => shown.map((line) => row(line, known)));
  const raw = list?.raw_materials ?? [];
  const isListed = ({ item, count }) => list.shopping_list.some((line) => line.item === item && line.count === count);
  setVisible("raw", !raw.every(isListed));
  fill("raw-rows", raw, () => raw.map(({ item, count }) => element("span", {}, `${number(count)} ${blockName(item)}`)));
  const { replace = [], skip = [] } = (!list?.job && structure?.adjustments) || {};
  setVisible("changes", replace.length + skip.length);
  fill("changes", [replace, skip], () => [
    ...replace.map((entry) => undoButton("replace", entry, entry.split("=").map(blockName).join(" → "))),
    ...skip.map((entry) => undoButton("skip", entry, `no ${blockName(entry)}`)),
  ]);
}

function summary({ shopping_list: items, stacks, chests, job }, known) {
  const room = chests === 1 ? "one chest" : counted(Math.ceil(chests / 2), "double chest");
  const turtle = keeper();
  return [
    `${counted(items.length, "kind")} in ${counted(stacks, "stack")}, which fit in ${room}.`,
    chests > 2 && "Stand them round the turtle, or join them to it with wired modems.",
    !job && !state.program && "Coal is added when the route is planned.",
    known ? `The first number is what ${turtleName(turtle)} and its chests hold.` : "With a turtle and its chest connected, you see what you have.",
    (job || state.structure) && "Choose an item to swap it or leave it out.",
  ].filter(Boolean).join(" ");
}

function row({ item, count, have, in_stacks: inStacks, colour, hard }, known) {
  const made = button("", () => offerSwap(item, source().job, hard), { className: "material", title: hard ?? "" });
  made.append(
    painted(element("span", { className: "swatch" }), colour),
    element("span", { className: "item" }, blockName(item)),
    hard ? element("span", { className: "badge warn" }, "hard") : "",
    quiet(inStacks === String(count) ? "" : inStacks),
    element("b", {}, known ? `${number(have)} / ${number(count)}` : number(count)),
  );
  if (known) made.style.setProperty("--share", `${Math.min(100, (100 * have) / count)}%`);
  return made;
}

function undoButton(kind, entry, text) {
  const undo = () => adjust((before) => ({ [kind]: before[kind].filter((each) => each !== entry) }));
  return button(`${text} ✕`, undo, { title: "Undo this" });
}

/** Ask what to do about an item: in a running job, or else in the schematic. */
export async function offerSwap(item, job, hard) {
  if (!job && !state.structure) return;
  const fields = byId("swap").firstElementChild.elements;
  setText("swap-title", `No ${blockName(item)}?`);
  setText("swap-facts", [hard && `Hard to get: ${hard}.`, job && "Blocks that stand already stay."].filter(Boolean).join(" "));
  setVisible("swap-hint", !job);
  Object.assign(fields.old, { value: blockName(item), readOnly: Boolean(job) });
  fields.other.value = "";
  const answer = await answerOf("swap");
  const [old, other] = [fields.old, fields.other].map(({ value }) => value.trim().toLowerCase().replaceAll(" ", "_"));
  if (!answer || !old) return;
  if (job) tell(`jobs/${job.id}/${answer}`, answer === "skip" ? { item } : { item, other });
  else adjust((before) => changed(before, old, answer === "skip" ? null : other));
}

/** Swaps do not chain, so one that gave `old` is redirected. */
function changed({ replace, skip }, old, other) {
  const earlier = replace.filter((entry) => entry.endsWith(`=${old}`));
  const olds = [...earlier.map((entry) => entry.slice(0, -old.length - 1)), old];
  const rest = replace.filter((entry) => !earlier.includes(entry));
  if (!other) return { replace: rest, skip: [...skip, ...olds] };
  return { replace: [...rest, ...olds.filter((each) => each !== other).map((each) => `${each}=${other}`)] };
}
