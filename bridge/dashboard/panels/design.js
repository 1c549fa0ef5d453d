// Breeding plants by picking their parents, and evolving one program for every size.

import { generalise, open } from "../actions/plan.js";
import { getFile, post } from "../api.js";
import { button, byId, element, onClick, onForm, setText } from "../dom.js";
import { attempt, keepLoaded } from "../store.js";
import { counted } from "../words.js";

let garden = null;

export function startDesignPanel() {
  onClick("garden-new", sow);
  onClick("garden-undo", () => tend("undo"));
  onClick("garden-breed", () => tend("breed", { parents: picked() }));
  onForm("garden-materials", "change", () => garden && tend("materials", materials()));
  byId("candidates").addEventListener("change", drawButtons);
  keepLoaded(
    ({ page }) => page === "design",
    async ({ page }) => {
      if (page === "design" && !garden) await sow();
      return {};
    },
  );
  byId("size-files").addEventListener("change", ({ target }) => {
    byId("size-examples").replaceChildren(...[...target.files].map(sizeField));
  });
  onForm("generalise-form", "submit", (sizes) => {
    generalise([...byId("size-files").files].map((file, number) => [sizes[number], file]));
  });
  drawButtons();
}

function sizeField({ name }, number) {
  const value = name.match(/\d+/)?.[0] ?? "";
  return element("label", { className: "field" }, `Size of ${name}`, element("input", { type: "number", name: number, value, required: true }));
}

const picked = () => [...byId("candidates").querySelectorAll(":checked")].map(({ value }) => Number(value));

function materials() {
  const typed = [...new FormData(byId("garden-materials"))];
  return Object.fromEntries(typed.map(([part, name]) => [part, name.trim().replaceAll(" ", "_") || null]));
}

function sow() {
  const seed = Math.floor(Math.random() * 2 ** 31);
  return attempt("Growing plants…", async () => show(await post("gardens", { seed, ...materials() })));
}

function tend(what, details) {
  return attempt("Growing plants…", async () => show(await post(`gardens/${garden.id}/${what}`, details)));
}

async function show(grown) {
  garden = grown;
  setText("garden-status", `Generation ${garden.generation}. Tick the plants that you like, and breed from them.`);
  const cards = garden.plants.map(card);
  byId("candidates").replaceChildren(...cards);
  drawButtons();
  for (const [number, made] of cards.entries()) {
    const picture = await createImageBitmap(await getFile(`gardens/${garden.id}/plants/${number}/picture`));
    const canvas = Object.assign(made.querySelector("canvas"), { width: picture.width, height: picture.height });
    canvas.getContext("2d").drawImage(picture, 0, 0);
  }
}

function card({ blocks }, number) {
  const tick = element("input", { type: "checkbox", value: number, ariaLabel: `Plant ${number + 1}` });
  const build = () => open("Reading…", "structure", () => post(`gardens/${garden.id}/plants/${number}/structure`));
  return element(
    "div",
    { className: "candidate" },
    element("label", {}, tick, element("canvas")),
    button(`Build: ${counted(blocks, "block")}`, build),
  );
}

function drawButtons() {
  byId("garden-breed").disabled = !picked().length;
  byId("garden-undo").disabled = !(garden?.generation > 1);
}
