// The Explore tab: the population, random fills, the selection, and the bundled patterns.
import { byId, counted, element, svg } from "../controls/dom.js";
import { Complaint, valuesOf } from "../controls/fields.js";
import { swatch } from "../controls/pictures.js";
import { onTab } from "../controls/tabs.js";
import { onTheme } from "../controls/theme.js";
import { pause } from "../plane/playback.js";
import { takeUpCopy } from "../plane/pointer.js";
import { chooseTool } from "../plane/tools.js";
import { query } from "../server/requests.js";
import { attempt, command, latest, onRules, onState, openScene, store } from "../server/store.js";

const PLOT = { width: 300, height: 110, top: 16, bottom: 94 };

function plot(points) {
  const { width, height, top, bottom } = PLOT;
  const [lastStep] = points.at(-1);
  const most = Math.max(...points.map(([, count]) => count), 1);
  const xOf = (step) => 1 + ((width - 2) * step) / Math.max(lastStep, 1);
  const yOf = (count) => bottom - ((bottom - top) * count) / most;
  const line = points.map(([step, count]) => `${xOf(step)},${yOf(count)}`).join(" ");
  const now = xOf(store.state.step);
  const summary = `The population up to step ${lastStep}, which is at most ${most}`;
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": summary },
    svg("path", { class: "axis", d: `M0 ${top}H${width}M0 ${bottom}H${width}` }),
    svg("polyline", { points: line }),
    svg("circle", { cx: now, cy: yOf(store.state.population), r: 2.5 }),
    svg("path", { class: "now", d: `M${now} ${top}V${bottom}` }),
    svg("text", { x: 0, y: top - 4 }, counted(most, "cell")),
    svg("text", { x: 0, y: height - 3 }, "step 0"),
    svg("text", { x: width, y: height - 3, "text-anchor": "end" }, lastStep.toLocaleString("en")),
  );
}

const showPopulation = latest(async () => {
  if (byId("explore").hidden || !store.state) return;
  const { total, byState, plot: points } = await query("population");
  const counts = Object.entries(byState).map(([letter, count]) =>
    element("span", { class: "count" }, swatch(letter, store.state.plane.states), count),
  );
  byId("population").textContent = total === "1" ? "1 cell" : `${total} cells`;
  byId("by-state").replaceChildren(...(counts.length > 1 ? counts : []));
  const why = element("small", {}, "A circuit's run skips steps, so it has no plot.");
  byId("plot").replaceChildren(points.length > 0 ? plot(points) : why);
});

function patternButton({ name, summary }) {
  const onclick = () => {
    pause();
    openScene(name, "open_bundled_pattern", { name });
  };
  return element("button", { class: "entry", onclick }, name, element("small", {}, summary));
}

const showPatterns = latest(async () => {
  const { bundled, families } = await query("patterns");
  const note = `There are none for this rule set, but there are for ${families.join(", ")}.`;
  const rows = bundled.length > 0 ? bundled.map(patternButton) : [element("small", {}, note)];
  byId("pattern-list").replaceChildren(...rows);
});

function showSelection({ counts: { selected, copied } }) {
  byId("selection").textContent =
    selected > 0
      ? `${counted(selected, "cell")} selected`
      : "Drag over cells with the Select tool.";
  byId("fill-selection").disabled = selected === 0;
  for (const id of ["copy", "cut", "turn", "erase"]) byId(id).disabled = selected === 0;
  byId("paste").disabled = copied === 0;
}

export function selectAll() {
  chooseTool("select");
  command("select_all");
}

export function copy() {
  return command("copy");
}

export async function cut() {
  if (await copy()) await command("erase");
}

const fillComplaint = new Complaint(byId("fill"));

/** Fills with exactly the values that the fields show. */
async function fill(isInSelection) {
  pause();
  const body = { ...valuesOf(byId("fill")), in_selection: isInSelection };
  try {
    await attempt("fill_at_random", body);
    fillComplaint.clear();
  } catch (refusal) {
    fillComplaint.show(refusal);
  }
}

function fillWithNextSeed() {
  const { seed } = byId("fill").elements;
  if (/^\d+$/.test(seed.value)) seed.value = BigInt(seed.value) + 1n;
  fill(false);
}

export function setUpExplore() {
  byId("fill").onsubmit = (event) => {
    event.preventDefault();
    fill(false);
  };
  byId("fill-next").onclick = fillWithNextSeed;
  byId("fill-selection").onclick = () => fill(true);
  byId("select-all").onclick = selectAll;
  byId("copy").onclick = copy;
  byId("cut").onclick = cut;
  byId("paste").onclick = takeUpCopy;
  byId("turn").onclick = () => command("turn_selection");
  byId("erase").onclick = () => command("erase");
  onTab(showPopulation);
  onTheme(showPopulation);
  onState(showPopulation);
  onState(showSelection);
  onRules(showPatterns);
}
