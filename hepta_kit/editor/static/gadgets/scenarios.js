// The Scenarios tab, which is checked again after every change to the rules.

import { byId, counted, element } from "../controls/dom.js";
import { giveFocus, isFocusFromMouse } from "../controls/focus.js";
import { iconButton } from "../controls/icons.js";
import { report } from "../controls/messages.js";
import { conflictNote } from "../controls/pictures.js";
import { pause, play } from "../plane/playback.js";
import { showUses } from "../rules/rules.js";
import { MILLISECONDS_BEFORE_SIGN } from "../server/busy.js";
import { query } from "../server/requests.js";
import { command, latest, onState, openScene, store } from "../server/store.js";
import { editScenario, newScenario } from "./scenario_dialog.js";

const NO_SCENARIOS_HINT =
  "A scenario is a test of the rules. Describe one, or save a run as one from the File menu.";

// Whether each scenario passed the check before this one, by name.
let passedBefore = new Map();

function remember(scenarios) {
  passedBefore = new Map(scenarios.map(({ name, passed }) => [name, passed]));
}

function hasJustChanged({ name, passed }) {
  return passedBefore.has(name) && passedBefore.get(name) !== passed;
}

/** Puts failing scenarios first, and among each kind those that the last edit changed. */
function rank(scenario) {
  if (scenario.passed) return hasJustChanged(scenario) ? 2 : 3;
  return hasJustChanged(scenario) ? 0 : 1;
}

function scenarioRow(scenario) {
  const { name, passed, verdict } = scenario;
  const open = async (shouldPlay) => {
    pause();
    const state = await openScene(name, "open_checked", { name });
    if (state && shouldPlay) play();
  };
  const markAttributes = { class: "mark", "aria-label": passed ? "passes" : "fails" };
  const badge = element("span", { class: "badge" }, passed ? "just fixed" : "just broke");
  const attributes = {
    class: passed ? "scenario passed" : "scenario",
    title: verdict,
    "data-name": name,
    // An answer that is on trial is there to be watched.
    onclick: () => open(store.state.proposal !== null),
    onwatch: () => open(true),
  };
  const main = element(
    "button",
    attributes,
    element("span", markAttributes, passed ? "✓" : "✗"),
    element("span", {}, name),
    hasJustChanged(scenario) && badge,
    !passed && element("small", {}, verdict),
  );
  const actions = [
    iconButton("edit", `Edit ${name}`, () => editScenario(name).catch(report)),
    iconButton("remove", `Delete ${name}`, () => command("remove_scenario", { name })),
  ];
  return element(
    "div",
    { class: "scenario-row", role: "listitem" },
    main,
    scenario.isWritten ? actions : [],
  );
}

function showVerdict(text, style = "") {
  byId("verdict").textContent = text;
  byId("verdict").className = style;
}

/** Puts a sign on the tab, such as the number of scenarios that fail. */
function showTabSign(sign, meaning = "") {
  byId("scenario-sign").textContent = sign;
  byId("scenario-sign").parentNode.title = meaning;
}

/** Replaces the list. If the focus was on a button of it, it goes to that button's successor. */
function showRows(rows) {
  const list = byId("scenario-list");
  const nameOf = (button) => button.ariaLabel ?? button.dataset.name;
  const focused = list.contains(document.activeElement) && nameOf(document.activeElement);
  const isFromMouse = isFocusFromMouse();
  list.replaceChildren(...rows);
  if (!focused) return;
  const successor = [...list.querySelectorAll("button")].find((each) => nameOf(each) === focused);
  giveFocus(successor ?? byId("new-scenario"), isFromMouse);
}

function showFindings({ scenarios, conflicts, uses }) {
  const failing = scenarios.filter((scenario) => !scenario.passed).length;
  const ranked = scenarios.toSorted((first, second) => rank(first) - rank(second));
  const rows = [...conflicts.map(conflictNote), ...ranked.map(scenarioRow)];
  // The list also has any gadget that will not stand still, which is nobody's scenario.
  const written = scenarios.filter(({ isWritten }) => isWritten);
  if (written.length === 0) {
    showVerdict("No scenarios", conflicts.length > 0 ? "problem" : "");
    rows.unshift(element("div", { class: "quiet" }, NO_SCENARIOS_HINT));
  } else {
    const passing = written.filter(({ passed }) => passed).length;
    const verb = written.length === 1 ? "passes" : "pass";
    let score = `${passing} of ${counted(written.length, "scenario")} ${verb}`;
    if (passing === written.length && failing > 0) score += ", but not every idle gadget";
    showVerdict(score, failing > 0 || conflicts.length > 0 ? "problem" : "passed");
  }
  if (failing > 0) showTabSign(failing, `${failing} failing`);
  else showTabSign("");
  showRows(rows);
  remember(scenarios);
  store.uses = uses;
}

function showFailedCheck(error) {
  showVerdict(error.isCancelled ? "The check was stopped" : "The check cannot run", "problem");
  byId("check-again").hidden = false;
  showTabSign("!", "Not checked");
  const reason = error.isCancelled ? "" : error.message;
  showRows([element("div", { class: "problem" }, reason)]);
  store.uses = null;
}

function showSlowCheck() {
  byId("stop-check").hidden = false;
  showTabSign("…", "Checking");
}

const check = latest(async () => {
  const { revision } = store.state;
  const signTimer = setTimeout(showSlowCheck, MILLISECONDS_BEFORE_SIGN);
  const result = await query("check").catch((error) => error);
  clearTimeout(signTimer);
  byId("stop-check").hidden = true;
  if (revision !== store.state.revision) {
    // Another edit was made, and its check is waiting. That one needs something to compare with.
    if (passedBefore.size === 0) remember(result.scenarios ?? []);
    return;
  }
  if (result instanceof Error) showFailedCheck(result);
  else showFindings(result);
  showUses();
});

function startCheck() {
  showVerdict("Checking…");
  byId("check-again").hidden = true;
  check();
}

export function setUpScenarios() {
  byId("new-scenario").onclick = () => newScenario().catch(report);
  byId("stop-check").onclick = () => query("stop_check").catch(report);
  byId("check-again").onclick = startCheck;
  onState((state, before) => {
    if (state.revision !== before?.revision) startCheck();
  });
}
