// The verdict on a build, and its differences block by block.

import { cellText } from "../compass.js";
import { button, byId, element, painted, quiet, setTone, setVisible, showLines, showText } from "../dom.js";
import { currentJob, watch } from "../store.js";
import { DIFFERENCES } from "../view/props.js";
import { blockName, forThePage, number, propertiesOf, withBlockNames } from "../words.js";

const GLYPHS = { ring: "○", plus: "+", cross: "×", triangle: "▲" };
const MOST_CELLS_LISTED = 100;

export function startReportPanel(viewer) {
  let drawn = null;
  watch(({ report }) => {
    const shown = currentJob()?.active === false ? report : null;
    if (shown === drawn) return;
    drawn = shown;
    setVisible("report", shown);
    showText("verdict", forThePage(shown?.summary ?? shown?.lines[0]));
    if (shown) draw(shown, (cell) => viewer.camera.lookAt(cell));
  });
}

/** Every figure is in the bridge's own words, so that the page and the terminal agree. */
function draw(report, pointAt) {
  const kinds = Object.keys(DIFFERENCES).filter((kind) => report[kind].length);
  setTone("verdict", !report.verified ? "bad" : report.as_drawn < 1 ? "warn" : "good");
  showLines("report-lines", report.lines.slice(1).filter((line) => line && !isAboutOneCell(line)).map(withBlockNames));
  byId("differences").replaceChildren(...kinds.map((kind) => group(kind, report, pointAt)));
}

const isAboutOneCell = (line) => /^  (.* at \(?-?\d|and [\d,]+ more)/.test(line);

function explanation(kind, { wanted, found }) {
  if (kind === "missing") return blockName(wanted);
  if (kind === "extra") return blockName(found);
  if (kind === "wrong_block") return `${blockName(found)}, not ${blockName(wanted)}`;
  const [is, ought] = [propertiesOf(found), propertiesOf(wanted)];
  const unmet = ought.filter((property) => !is.includes(property));
  const instead = unmet.flatMap((property) => {
    const name = property.split("=")[0];
    return is.filter((each) => each.startsWith(`${name}=`));
  });
  return `${blockName(found)}, ${instead.join(" ")}, not ${unmet.join(" ")}`;
}

function group(kind, report, pointAt) {
  const cells = report[kind];
  const details = new Map(report.details.map((detail) => [String(detail.cell), detail]));
  const { title, mark, colour } = DIFFERENCES[kind];
  const glyph = painted(element("span", { className: "mark", ariaHidden: true }, GLYPHS[mark]), colour);
  const listed = cells.slice(0, MOST_CELLS_LISTED);
  const buttons = listed.map((cell) => {
    const text = `${cellText(cell, currentJob().location)}: ${explanation(kind, details.get(String(cell)))}`;
    return button(text, () => pointAt(cell), { title: "Show in the view" });
  });
  const rest = cells.length - listed.length;
  if (rest) buttons.push(quiet(`and ${number(rest)} more`));
  return element(
    "details",
    { id: `differences-${kind}`, open: cells.length <= 12 },
    element("summary", {}, glyph, `${title}: ${number(cells.length)}`),
    element("div", { className: "chips" }, ...buttons),
  );
}
