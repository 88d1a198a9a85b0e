// Keyboard shortcuts, and the dialog that lists them.
import { cancel } from "./busy.js";
import { byId, element } from "./dom.js";
import { save } from "./files.js";
import { closeMenus } from "./menus.js";
import { ask } from "./messages.js";
import { acceptWitnesses, answerFirst, complete } from "./missing.js";
import { goHome, zoomIn, zoomOut } from "./navigation.js";
import { command, store } from "./store.js";
import { rewind, stepBy, togglePlay } from "./time.js";
import { chooseTool, paintWith, tools, turnStamp } from "./tools.js";

/** The action for each key, as `keyName` spells it. */
const SHORTCUTS = new Map([
  ["space", togglePlay],
  ["arrowleft", () => stepBy(-1)],
  ["arrowright", () => stepBy(1)],
  ["home", rewind],
  ["c", complete],
  ["v", () => chooseTool("move")],
  ["p", () => chooseTool("paint")],
  ["t", () => chooseTool("track")],
  ["s", () => chooseTool("stamp")],
  ["o", () => chooseTool("port")],
  ["+", zoomIn],
  ["=", zoomIn],
  ["-", zoomOut],
  ["h", goHome],
  ["j", () => byId("address").focus()],
  ["f", () => byId("follow").click()],
  ["a", () => byId("labels").click()],
  ["ctrl+z", () => command("undo")],
  ["ctrl+shift+z", () => command("redo")],
  ["ctrl+y", () => command("redo")],
  ["ctrl+s", save],
  ["escape", closeMenusOrCancel],
  ["?", showHelp],
]);

const HELP = [
  [["Space"], "play or pause"],
  [["←", "→"], "step back, step"],
  [["Home"], "back to step 0"],
  [["1…9"], "paint with a state; with Move, give it to the first cell with no rule"],
  [["Shift+letter"], "give that state to the first cell with no rule"],
  [["letter"], "the same, if the letter is not a shortcut"],
  [["Enter"], "all cells with no rule keep their state"],
  [["C"], "search for the missing rules"],
  [["V", "P", "T", "S", "O"], "move, paint, track, stamp, port"],
  [["R"], "with Stamp, turn the gadget"],
  [["+", "−"], "zoom"],
  [["H", "J"], "go home, jump to an address"],
  [["F", "A"], "follow the locomotive, show addresses"],
  [["Ctrl+Z", "Ctrl+Y"], "undo, redo"],
  [["Ctrl+S"], "save"],
  [["Escape"], "close a menu, cancel slow work, or drop what is typed in a field"],
  [["?"], "this list"],
];

function showHelp() {
  const rows = HELP.map(([keys, meaning]) => {
    const keycaps = keys.map((key) => element("kbd", {}, key));
    return element("tr", {}, element("td", {}, keycaps), element("td", {}, meaning));
  });
  ask("Keyboard shortcuts", element("table", {}, rows), [], "Close");
}

function closeMenusOrCancel() {
  if (!closeMenus()) cancel();
}

function isChord(event) {
  return event.ctrlKey || event.metaKey;
}

function keyName(event) {
  const key = event.key === " " ? "space" : event.key.toLowerCase();
  if (!isChord(event)) return key;
  return event.shiftKey ? `ctrl+shift+${key}` : `ctrl+${key}`;
}

/** Whether the element that has the focus needs this key for itself. */
function isForControl(control, key) {
  if (key === "ctrl+s" || key === "escape") return false;
  if (control.matches("button, summary, a, [type=checkbox], [type=color]")) {
    return key === "space" || key === "enter";
  }
  // A list keeps the focus after a choice is made, and Space should then play.
  if (control.matches("select")) return key !== "space";
  return control.matches("input:not([type=range])");
}

function stateWithLetter(key) {
  const letters = store.state.states.map((state) => state.letter);
  if (letters.includes(key)) return key;
  return letters.find((letter) => letter.toLowerCase() === key.toLowerCase());
}

function stateWithNumber(key) {
  return /^[1-9]$/.test(key) ? store.state.states[key - 1]?.letter : undefined;
}

/** The state that a key gives to the first cell with no rule, if it gives one. */
function answerFor(event) {
  if (store.state.missingCount === 0 || isChord(event)) return undefined;
  // Cells with no rule come and go while one draws, so a key that has a use there keeps it.
  if (/^\d$/.test(event.key)) {
    if (tools.name !== "move") return undefined;
    return stateWithLetter(event.key) ?? stateWithNumber(event.key);
  }
  const hasOtherUse = SHORTCUTS.has(keyName(event)) || tools.name === "stamp";
  if (hasOtherUse && !event.shiftKey) return undefined;
  return stateWithLetter(event.key);
}

/** The action by which a key adds rules, if it has one. */
function addingAction(event) {
  const answer = answerFor(event);
  if (answer) return () => answerFirst(answer);
  if (keyName(event) === "enter" && store.state.missingCount > 0) return acceptWitnesses;
  return undefined;
}

function otherAction(key) {
  const numbered = stateWithNumber(key);
  if (numbered) return () => paintWith(numbered);
  if (key === "r" && tools.name === "stamp") return turnStamp;
  return SHORTCUTS.get(key);
}

function handleKey(event) {
  const key = keyName(event);
  if (event.altKey || document.querySelector("dialog[open]")) return;
  if (isForControl(event.target, key)) return;
  const adding = addingAction(event);
  // A key that is held down would add rules that the user has not seen.
  if (adding && event.repeat) return;
  const action = adding ?? otherAction(key);
  if (!action) return;
  // In a field, Escape also keeps its own meaning, such as emptying the search.
  if (key !== "escape") event.preventDefault();
  action();
}

/** A button that kept the focus after a click would take the next Space or Enter for itself. */
function releaseFocus(event) {
  const isByMouse = event.detail > 0;
  if (isByMouse) event.target.closest("a, button, summary, [type=checkbox]")?.blur();
}

export function setUpKeys() {
  byId("help").onclick = showHelp;
  document.addEventListener("click", releaseFocus);
  document.addEventListener("keydown", handleKey);
}
