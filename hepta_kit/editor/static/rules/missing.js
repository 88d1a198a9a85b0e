// The cells that have no rule at this step, and giving them one by hand.
import { byId, counted, element, isSameData } from "../controls/dom.js";
import { citation, rulePicture, swatch } from "../controls/pictures.js";
import { onTheme } from "../controls/theme.js";
import { isEnterForTool, onTool } from "../plane/tools.js";
import { command, onState, store } from "../server/store.js";

const CARD_PICTURE_SIZE = 72;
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

function showKeys() {
  const enter = isEnterForTool() ? "" : "; Enter keeps all";
  byId("missing-keys").textContent = `Shift+letter answers the first${enter}.`;
}

export function setUpMissing() {
  onTheme(() => store.state && showMissing(store.state, null));
  onTool(showKeys);
  onState(showKeys);
  byId("keep-states").onclick = acceptWitnesses;
  onState(showMissing);
}
