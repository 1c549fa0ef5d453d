// What is seldom needed: notifications, learned rules, forgetting, and the token.

import { tell, tellTurtle } from "../actions/jobs.js";
import { get } from "../api.js";
import { ask, button, byId, element, fill, onClick, quiet, setText, setVisible, showLines } from "../dom.js";
import { keepLoaded, realTurtles, update, watch } from "../store.js";
import { counted, forThePage, turtleName } from "../words.js";

const NOTIFICATIONS = {
  default: "This browser can tell you when a turtle needs something or has finished.",
  granted: "This browser tells you when a turtle needs something or has finished, while this page is open.",
  denied: "This browser does not allow notifications here. It takes localhost or https, and your consent in its settings.",
};

let forgettings = 0;

export function startSettingsPanel() {
  onClick("notify", () => Notification.requestPermission().then(() => update({})));
  onClick("forget-jobs", async () => {
    const warning = "Their blocks stay in the world, but they can no longer be continued or checked.";
    if (await ask("Forget all jobs that have ended?", "Forget them", warning)) tell("jobs/forget", {}, "Forgetting…");
  });
  onClick("new-token", async () => {
    const warning = "Every turtle must run the new install line from step 4. Their jobs then go on.";
    if (await ask("Change the token?", "Change it", warning)) tell("token", {}, "Changing the token…");
  });
  keepLoaded(({ page }) => [page === "settings", forgettings], drawRules);
  watch(draw);
}

const bar = (text, ...rest) => element("div", { className: "bar" }, element("p", {}, text), ...rest);

async function drawRules({ page }) {
  if (page !== "settings") return {};
  const games = (await get("learned")).learned.filter(({ lines }) => lines.length);
  const forget = async (game) => {
    await tell("learned/forget", { game }, "Forgetting…");
    forgettings++;
    update({});
  };
  const rules = games.flatMap(({ game, lines }) => [
    bar(game, button("Forget these", () => forget(game))),
    element("ul", { className: "quiet" }, ...lines.map((line) => element("li", {}, forThePage(line)))),
  ]);
  const none = quiet("Nothing yet. When a block comes out otherwise than expected, the true rule is kept here.");
  byId("rules").replaceChildren(...(rules.length ? rules : [none]));
  return {};
}

function draw({ bridge }) {
  const permission = window.Notification?.permission ?? "denied";
  setText("notify-text", NOTIFICATIONS[permission]);
  setVisible("notify", permission === "default");
  const turtles = realTurtles().map(({ id, label, connected }) => ({ id, label, connected }));
  fill("known-turtles", turtles, () => (turtles.length ? turtles.map(turtleBar) : [quiet("None has connected yet.")]));
  const ended = bridge.jobs.filter(({ active }) => !active).length;
  setText("ended-jobs", ended ? `turtlegp remembers ${counted(ended, "job")} that ended.` : "There are none.");
  setVisible("forget-jobs", ended);
  showLines("notices", bridge.notices);
}

function turtleBar(turtle) {
  const forget = async () => {
    if (await ask(`Forget ${turtleName(turtle)}?`, "Forget it", "Its ended jobs are forgotten too.")) tellTurtle(turtle, "forget");
  };
  return bar(turtleName(turtle), turtle.connected ? quiet("Connected") : button("Forget", forget));
}
