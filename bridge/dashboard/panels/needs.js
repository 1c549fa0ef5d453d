// What a turtle needs of the player: first on the page, in the tab's title, and as a notification.

import { chooseJob } from "../actions/jobs.js";
import { button, element, fill } from "../dom.js";
import { currentJob, turtleOf, watch } from "../store.js";
import { amounts, blockName, statusOf, turtleName, withBlockNames } from "../words.js";
import { offerSwap } from "./materials.js";

const MOST_BUTTONS = 2;
const COAL = "minecraft:coal";

let told = null; // by job, the last thing that was worth a notification

export function startNeedsPanel() {
  watch(({ bridge, connection }) => {
    if (connection !== "online") return;
    const needs = bridge.jobs.map(needOf).filter(Boolean);
    fill("needs", needs, () => needs.map(banner));
    // The player may be in the game, with only the tab in sight.
    const job = currentJob();
    const headline = needs.length ? `(!) ${needs[0].who} needs you` : job && `${statusOf(job)[0]}: ${job.name}`;
    document.title = headline ? `${headline} – turtlegp` : "turtlegp";
    notifyOfNews(bridge.jobs);
  });
}

function needOf(job) {
  if (!job.active) return null;
  const lacking = Object.entries(job.lacking);
  const text = job.state === "stopped" ? job.reason : (job.needs ?? (lacking.length && `It will need ${amounts(lacking)} more.`));
  // Where storage cannot be read, only the turtle's own sentence says what it is short of.
  const named = job.waiting === "supplies" ? Object.keys(job.wanted).filter((item) => withBlockNames(job.needs).includes(` ${blockName(item)}`)) : [];
  const items = (lacking.length ? Object.keys(job.lacking) : named).filter((item) => item !== COAL).slice(0, MOST_BUTTONS);
  return text ? { id: job.id, who: turtleName(turtleOf(job)), text: withBlockNames(text), items } : null;
}

function banner({ id, who, text, items }) {
  return element(
    "div",
    {},
    element("p", {}, element("b", {}, `${who} needs you. `), text),
    ...items.map((item) => button(`No ${blockName(item)}?`, () => offerSwap(item, { id }))),
    button("Show the job", () => chooseJob(id)),
  );
}

function notifyOfNews(jobs) {
  // By kind and not by sentence, whose counts change with every item that is brought.
  const kindOf = (job) => (job.active ? needOf(job) && `${job.state}/${job.waiting}` : job.state);
  for (const job of told ? jobs : []) {
    const kind = kindOf(job);
    if (!kind || kind === told.get(job.id) || kind === "cancelled") continue;
    const need = needOf(job);
    if (need) notify(`${need.who} needs you`, need.text, job.id);
    else if (job.blocks) notify(`${job.name} has ended`, statusOf(job)[0], job.id);
  }
  told = new Map(jobs.map((job) => [job.id, kindOf(job)]));
}

async function notify(title, body, id) {
  if (window.Notification?.permission !== "granted") return;
  const options = { body, tag: `turtlegp-${id}`, renotify: true, icon: "icon.svg" };
  try {
    new Notification(title, options).onclick = () => focus();
  } catch {
    // Phones show notifications only through a service worker.
    const policy = window.trustedTypes?.createPolicy("worker", { createScriptURL: () => "worker.js" });
    await navigator.serviceWorker.register(policy?.createScriptURL("") ?? "worker.js");
    await (await navigator.serviceWorker.ready).showNotification(title, options);
  }
}
