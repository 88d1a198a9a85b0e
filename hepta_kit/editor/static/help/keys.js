// Keyboard shortcuts, and the dialog that lists them.
import { dropLooseWire } from "../circuits/board.js";
import { byId, element } from "../controls/dom.js";
import { closeMenus } from "../controls/menus.js";
import { ask } from "../controls/messages.js";
import { moveAlongTabs } from "../controls/tabs.js";
import { copy, cut, selectAll } from "../explore/explore.js";
import { showExport } from "../files/exports.js";
import { save } from "../files/files.js";
import { goHome, zoomIn, zoomOut } from "../plane/navigation.js";
import { rewind, stepBy, togglePlay } from "../plane/playback.js";
import { stepView, useToolInMiddle } from "../plane/pointer.js";
import { chooseTool, paintWith, tools, turnStamp } from "../plane/tools.js";
import { acceptWitnesses, answerFirst } from "../rules/missing.js";
import { search } from "../rules/search.js";
import { cancel } from "../server/busy.js";
import { command, store } from "../server/store.js";
import { revealGuide } from "./guide.js";

let disc;

/** The action for each key, as `keyName` spells it. */
const SHORTCUTS = new Map([
  ["space", togglePlay],
  ["arrowleft", () => stepBy(-1)],
  ["arrowright", () => stepBy(1)],
  ["home", rewind],
  ["c", search],
  ["v", () => chooseTool("move")],
  ["p", () => chooseTool("paint")],
  ["t", () => chooseTool("track")],
  ["s", () => chooseTool("stamp")],
  ["o", () => chooseTool("port")],
  ["u", () => chooseTool("unknown")],
  ["e", () => chooseTool("select")],
  ["shift+arrowleft", () => stepView([-1, 0])],
  ["shift+arrowright", () => stepView([1, 0])],
  ["shift+arrowup", () => stepView([0, 1])],
  ["shift+arrowdown", () => stepView([0, -1])],
  ["[", () => moveAlongTabs(-1)],
  ["]", () => moveAlongTabs(1)],
  ["ctrl+a", selectAll],
  ["ctrl+c", copy],
  ["ctrl+x", cut],
  ["ctrl+v", () => chooseTool("paste")],
  ["delete", () => command("erase")],
  ["ctrl+e", showExport],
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
  ["escape", backOut],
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
  [["V", "P", "T", "S"], "move, paint, track, stamp"],
  [["O", "U", "E"], "port, unknown, select"],
  [["Shift+arrow"], "move by one cell; Enter then uses the tool in the middle"],
  [["R"], "turn the stamp, the copy or the selection"],
  [["Ctrl+A", "C", "X", "V"], "select all, copy, cut, paste; Delete erases"],
  [["[", "]"], "go to the tab before, or after"],
  [["+", "−"], "zoom"],
  [["H", "J"], "go home, jump to an address"],
  [["F", "A"], "follow the locomotive, show addresses"],
  [["Ctrl+Z", "Ctrl+Y"], "undo, redo"],
  [["Ctrl+S", "Ctrl+E"], "save, export"],
  [["Escape"], "cancel slow work, close a menu, drop what is typed, or select nothing"],
  [["?"], "this list"],
];

async function showHelp() {
  const rows = HELP.map(([keys, meaning]) => {
    const keycaps = keys.map((key) => element("kbd", {}, key));
    return element("tr", {}, element("td", {}, keycaps), element("td", {}, meaning));
  });
  const table = element("div", { class: "list", tabindex: 0 }, element("table", {}, rows));
  const answer = await ask("Keyboard shortcuts", table, ["Close", "Show where to start"], null);
  if (answer?.button === "Show where to start") revealGuide();
}

/** Escape gives up the one thing that was begun last. */
function backOut(event) {
  if (closeMenus() || cancel() || dropLooseWire()) return;
  if (event.target.matches("input, textarea, select")) event.target.blur();
  else if (tools.name === "paste") chooseTool("select");
  else if (store.state.counts.selected > 0) command("select", { cells: [] });
}

function isChord(event) {
  return event.ctrlKey || event.metaKey;
}

function keyName(event) {
  const key = event.key === " " ? "space" : event.key.toLowerCase();
  if (!isChord(event)) return event.shiftKey && key.startsWith("arrow") ? `shift+${key}` : key;
  return event.shiftKey ? `ctrl+shift+${key}` : `ctrl+${key}`;
}

/** Whether the element that has the focus needs this key for itself. */
function isForControl(control, key) {
  if (["ctrl+s", "ctrl+e", "escape"].includes(key)) return false;
  // Text on the page can be copied as anywhere else.
  if (key === "ctrl+c" && !getSelection().isCollapsed) return true;
  if (control.matches("button, [role=button], summary, a, [type=checkbox], [type=color]")) {
    return key === "space" || key === "enter";
  }
  // A list keeps the focus after a choice is made, and Space should then play.
  if (control.matches("select")) return key !== "space";
  return control.matches("textarea, input:not([type=range])");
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
  const hasOtherUse = SHORTCUTS.has(keyName(event)) || turnAction() !== undefined;
  if (hasOtherUse && !event.shiftKey) return undefined;
  return stateWithLetter(event.key);
}

/** The action by which a key adds rules, if it has one. */
function addingAction(event) {
  const answer = answerFor(event);
  if (answer) return () => answerFirst(answer);
  const isEnter = keyName(event) === "enter" && !isToolOnKeyboard();
  return isEnter && store.state.missingCount > 0 ? acceptWitnesses : undefined;
}

function isToolOnKeyboard() {
  return disc.hasKeyboard && tools.name !== "move";
}

/** What R turns with the present tool, if anything. */
function turnAction() {
  if (tools.name === "select") return () => command("turn_selection");
  return ["stamp", "paste"].includes(tools.name) ? turnStamp : undefined;
}

function otherAction(key) {
  const numbered = stateWithNumber(key);
  if (numbered) return () => paintWith(numbered);
  if (key === "r") return turnAction();
  if (key === "enter" && isToolOnKeyboard()) return useToolInMiddle;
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
  action(event);
}

/** A button that kept the focus after a click would take the next Space or Enter for itself. */
function releaseFocus(event) {
  const isByMouse = event.detail > 0;
  if (isByMouse) event.target.closest("a, button, summary, [type=checkbox]")?.blur();
}

export function setUpKeys(theDisc) {
  disc = theDisc;
  byId("help").onclick = showHelp;
  document.addEventListener("click", releaseFocus);
  document.addEventListener("keydown", handleKey);
}
