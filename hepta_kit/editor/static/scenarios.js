// The Scenarios tab, which is checked again after every change to the rules.
import { byId, counted, element } from "./dom.js";
import { conflictNote } from "./pictures.js";
import { showUses } from "./rules.js";
import { query } from "./server.js";
import { latest, onRules, openScene, store } from "./store.js";
import { pause } from "./time.js";

const NO_SCENARIOS_HINT = "Run a pattern, then choose File ▸ Save this run as a scenario.";

// Whether each scenario passed the check before this one, by name.
let passedBefore = new Map();

function remember(scenarios) {
  passedBefore = new Map(scenarios.map(({ name, passed }) => [name, passed]));
}

function hasJustChanged({ name, passed }) {
  return passedBefore.has(name) && passedBefore.get(name) !== passed;
}

/** Failing scenarios come first, and among each kind those that the last edit changed. */
function rank(scenario) {
  if (scenario.passed) return hasJustChanged(scenario) ? 2 : 3;
  return hasJustChanged(scenario) ? 0 : 1;
}

function scenarioRow(scenario) {
  const { name, passed, verdict } = scenario;
  const onclick = () => {
    pause();
    openScene(name, "open_checked", { name });
  };
  const markAttributes = { class: "mark", "aria-label": passed ? "passes" : "fails" };
  const badge = element("span", { class: "badge" }, passed ? "just fixed" : "just broke");
  return element(
    "button",
    { class: passed ? "scenario passed" : "scenario", title: verdict, onclick },
    element("span", markAttributes, passed ? "✓" : "✗"),
    element("span", {}, name),
    hasJustChanged(scenario) && badge,
    !passed && element("small", {}, verdict),
  );
}

function showVerdict(text, style = "") {
  byId("verdict").textContent = text;
  byId("verdict").className = style;
}

function showTabTitle(text) {
  document.querySelector('[data-tab="scenarios"]').textContent = text;
}

function showFindings({ scenarios, conflicts, uses }) {
  const failing = scenarios.filter((scenario) => !scenario.passed).length;
  const ranked = scenarios.toSorted((first, second) => rank(first) - rank(second));
  const rows = [...conflicts.map(conflictNote), ...ranked.map(scenarioRow)];
  if (scenarios.length === 0) {
    showVerdict("No scenarios", conflicts.length > 0 ? "problem" : "");
    rows.unshift(element("div", { class: "quiet" }, NO_SCENARIOS_HINT));
  } else {
    const score = `${scenarios.length - failing} of ${counted(scenarios.length, "scenario")} pass`;
    showVerdict(score, failing > 0 || conflicts.length > 0 ? "problem" : "passed");
  }
  showTabTitle(failing > 0 ? `Scenarios (${failing} ✗)` : "Scenarios");
  byId("scenario-list").replaceChildren(...rows);
  remember(scenarios);
  store.uses = uses;
}

function showFailedCheck(error) {
  showVerdict("The check cannot run", "problem");
  showTabTitle("Scenarios (✗)");
  byId("scenario-list").replaceChildren(element("div", { class: "problem" }, error.message));
  store.uses = null;
}

const check = latest(async () => {
  const { revision } = store.state;
  const result = await query("check").catch((error) => error);
  if (revision !== store.state.revision) {
    // Another edit was made, and its check is waiting. That one needs something to compare with.
    if (passedBefore.size === 0) remember(result.scenarios ?? []);
    return;
  }
  if (result instanceof Error) showFailedCheck(result);
  else showFindings(result);
  showUses();
});

export function setUpScenarios() {
  onRules(() => {
    showVerdict("Checking…");
    check();
  });
}
