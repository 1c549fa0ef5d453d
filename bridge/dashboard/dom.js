// Building and updating the page. Text only ever enters it as text, never as markup.

export const byId = (id) => document.getElementById(id);

/** A new element. Children that are strings become text nodes. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Leaves equal text alone, which keeps a selection and spares screen readers a repeat. */
export function setText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

export function setVisible(id, visible) {
  byId(id).hidden = !visible;
}

/** Show an element with this text, or hide it if there is none. */
export function showText(id, text) {
  setVisible(id, text);
  setText(id, text || "");
}

/** Colour a badge or notice: "good", "warn", "bad", or anything else for none. */
export function setTone(id, tone) {
  for (const name of ["good", "warn", "bad"]) byId(id).classList.toggle(name, name === tone);
}

const shownData = new Map();

function differs(id, data) {
  const [before, now] = [shownData.get(id), JSON.stringify(data ?? null)];
  shownData.set(id, now);
  return before !== now;
}

/** Rebuild an element's children only when `data` differs, so that polling keeps the focus. */
export function fill(id, data, makeChildren) {
  if (differs(id, data)) byId(id).replaceChildren(...makeChildren(data));
}

export function showLines(id, lines) {
  fill(id, lines, () => lines.map((line) => element("li", {}, line)));
}

export const button = (text, onclick, properties = {}) =>
  element("button", { type: "button", onclick, ...properties }, text);

export const quiet = (text) => element("span", { className: "quiet" }, text);

export const onClick = (id, listener) => byId(id).addEventListener("click", listener);

/** Give `listener` a form's fields as an object. */
export function onForm(id, type, listener) {
  byId(id).addEventListener("submit", (event) => event.preventDefault());
  byId(id).addEventListener(type, () => listener(Object.fromEntries(new FormData(byId(id)))));
}

/** Put values in a form when they change, so that polling does not undo what is being typed. */
export function setFields(id, values) {
  if (!differs(id, values)) return;
  for (const control of byId(id).elements) {
    if (control.type === "checkbox") control.checked = Boolean(values[control.name]);
    else if (control.name) control.value = values[control.name] ?? "";
  }
}

/** Emptying the control afterwards lets the same thing be chosen again. */
export function onChoice(id, choose) {
  byId(id).addEventListener("change", ({ target }) => {
    choose(target);
    target.value = "";
  });
}

/** Show a dialog, and give the value of the button that closes it. */
export function answerOf(id) {
  const dialog = byId(id);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue)));
}

/** Whether the player agrees. Strings among `body` become paragraphs. */
export async function ask(title, yes, ...body) {
  setText("question-title", title);
  setText("question-yes", yes);
  byId("question-body").replaceChildren(...body.map((part) => (part.nodeType ? part : element("p", {}, part))));
  return (await answerOf("question")) === "yes";
}

export async function copy(text, pressed) {
  // Browsers offer the clipboard only on localhost and https, and may still refuse it.
  const copied = await navigator.clipboard?.writeText(text).then(() => true, () => false);
  if (!copied) return ask("Copy this text", "Done", element("pre", {}, text));
  pressed.textContent = "Copied";
  setTimeout(() => (pressed.textContent = "Copy"), 2000);
}

export function copyable(text) {
  const copier = button("Copy", ({ target }) => copy(text, target));
  return element("div", { className: "copyable" }, element("code", {}, text), copier);
}

export function painted(made, [red, green, blue]) {
  made.style.background = `rgb(${red} ${green} ${blue})`;
  return made;
}

export function saveFile(name, blob) {
  const link = element("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
