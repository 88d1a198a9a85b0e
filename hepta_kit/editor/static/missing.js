// The cells that have no rule at this step, and the three ways to give them one.
import { whileBusy } from "./busy.js";
import { byId, counted, element, isSameData } from "./dom.js";
import { ask, report } from "./messages.js";
import { citation, rulePicture, swatch } from "./pictures.js";
import { query } from "./server.js";
import { command, onState, store } from "./store.js";

const CARD_PICTURE_SIZE = 72;
const FOUND_PICTURE_SIZE = 30;
const NEAREST_RULES_SHOWN = 2;

/** Gives the first neighbourhood that has no rule this next state. */
export function answerFirst(letter) {
  // The rule is worked out in its turn, so that quick key presses answer one after another.
  command("add_rules", () => {
    const [first] = store.state.missing;
    return { rules: first ? [`${first.neighbourhood}:${letter}`] : [] };
  });
}

/** Lets every cell that has no rule keep its state. */
export function acceptWitnesses() {
  command("accept_witnesses");
}

/** Searches for rules that make every scenario pass, and offers to add them. */
export async function complete() {
  const button = byId("complete");
  if (button.disabled) return;
  button.disabled = true;
  const result = await whileBusy("Searching for rules…", query("complete")).catch(report);
  button.disabled = false;
  if (!result) return;

  const rules = result.rules.map(({ rule }) => rule);
  const citations = rules.map((rule) => citation({ rule }, FOUND_PICTURE_SIZE));
  const body = [element("p", {}, result.summary), element("div", { class: "list" }, citations)];
  const buttons = rules.length > 0 ? ["Add these rules"] : [];
  const answer = await ask("Completion", body, buttons, "Close");
  if (answer) command("add_rules", { rules, reason: "found by completion" });
}

function answerButton(neighbourhood, letter) {
  const onclick = () => command("add_rules", { rules: [`${neighbourhood}:${letter}`] });
  const label = `${neighbourhood} becomes ${letter}`;
  return element("button", { "aria-label": label, onclick }, swatch(letter));
}

function linkToCells(neighbourhood, count) {
  const onclick = (event) => {
    event.preventDefault();
    command("show_missing", { neighbourhood });
  };
  return element("a", { href: "#", onclick }, counted(count, "cell"));
}

function card({ neighbourhood, cells, nearest }, index) {
  const code = element("code", {}, neighbourhood);
  const answers = store.state.states.map(({ letter }) => answerButton(neighbourhood, letter));
  const details = element(
    "div",
    {},
    element("span", {}, code, " at ", linkToCells(neighbourhood, cells), " becomes"),
    element("span", { class: "choices" }, answers),
    nearest.slice(0, NEAREST_RULES_SHOWN).map((rule) => citation(rule)),
  );
  return element(
    "div",
    { class: index === 0 ? "lacking first" : "lacking" },
    rulePicture(neighbourhood, CARD_PICTURE_SIZE),
    details,
  );
}

function showMissing(state, before) {
  byId("missing").hidden = state.missingCount === 0;
  byId("missing-count").textContent = `${counted(state.missingCount, "rule")} missing`;
  const isUnchanged =
    isSameData(state.missing, before?.missing) && isSameData(state.states, before?.states);
  if (!isUnchanged) byId("missing-list").replaceChildren(...state.missing.map(card));
}

export function setUpMissing() {
  byId("complete").onclick = complete;
  byId("search-missing").onclick = complete;
  byId("keep-states").onclick = acceptWitnesses;
  onState(showMissing);
}
