// The scenario list, checked again after every change to the rules.
import { byId, counted, element } from "./dom.js";
import { clash } from "./pictures.js";
import { showUses } from "./rules.js";
import { command, latest, onRules, query, store } from "./store.js";
import { stop } from "./time.js";

let passedBefore = new Map();

function row({ name, passed, verdict }) {
  const hasChanged = passedBefore.has(name) && passedBefore.get(name) !== passed;
  return element(
    "button",
    {
      class: passed ? "scenario passed" : "scenario",
      title: verdict,
      onclick: () => (stop(), command("open_checked", { name })),
    },
    element(
      "span",
      { class: "mark", "aria-label": passed ? "passes" : "fails" },
      passed ? "✓" : "✗",
    ),
    element("span", {}, name),
    hasChanged && element("span", { class: "badge" }, passed ? "just fixed" : "just broke"),
    !passed && element("small", {}, verdict),
  );
}

const check = latest(async () => {
  const { revision } = store.state;
  const result = await query("check").catch((problem) => ({
    problem,
    scenarios: [],
    conflicts: [],
    uses: {},
  }));
  if (revision !== store.state.revision) return;
  const { scenarios, conflicts, problem } = result;
  const passing = scenarios.filter((scenario) => scenario.passed).length;
  const rank = ({ name, passed }) => 2 * passed + (passedBefore.get(name) !== !passed);
  const nothing =
    !scenarios.length &&
    !problem &&
    "Run a pattern, then choose File ▸ Save this run as a scenario.";
  byId("verdict").textContent = scenarios.length
    ? `${passing} of ${counted(scenarios.length, "scenario")} pass`
    : "No scenarios";
  byId("verdict").className =
    passing === scenarios.length && !conflicts.length ? "passed" : "problem";
  byId("scenario-list").replaceChildren(
    element("div", { class: problem ? "problem" : "quiet" }, problem?.error ?? nothing),
    ...conflicts.map(clash),
    ...scenarios.toSorted((a, b) => rank(a) - rank(b)).map(row),
  );
  document.querySelector('[data-tab="scenarios"]').textContent =
    `Scenarios${passing < scenarios.length ? ` (${scenarios.length - passing} ✗)` : ""}`;
  passedBefore = new Map(scenarios.map(({ name, passed }) => [name, passed]));
  store.uses = result.uses;
  showUses();
});

export function setUpScenarios() {
  onRules(() => {
    byId("verdict").textContent = "Checking…";
    check();
  });
}
