// Deciding where a key goes: to the control that has the focus, or else to what is showing.
import { isDialogOpen, openDialog } from "../controls/dialogs.js";
import { byId, element } from "../controls/dom.js";
import { isFocusFromMouse } from "../controls/focus.js";
import { isMenuOpen } from "../controls/menus.js";
import { isBoardShowing } from "../controls/surface.js";
import { useToolByKey } from "../plane/pointer.js";
import { isEnterForTool, paintWith, tools, turnStamp } from "../plane/tools.js";
import { acceptWitnesses, answerFirst } from "../rules/missing.js";
import { command, store } from "../server/store.js";
import { revealGuide } from "./guide.js";
import { isDiscShowing, SHORTCUTS, shortcutFor } from "./shortcuts.js";

const KEY_NAMES = { " ": "Space", ArrowLeft: "←", ArrowRight: "→", ArrowUp: "↑", ArrowDown: "↓" };
const SYNONYMS = { "Ctrl+Shift+Z": "Ctrl+Y", "=": "+", Backspace: "Delete" };
const KEYS_THAT_LEAVE_A_FIELD = ["Ctrl+S", "Ctrl+E", "Escape"];

function isChord(event) {
  return event.ctrlKey || event.metaKey;
}

/** Spells a key as the table of shortcuts does. */
function keyName(event) {
  let name = KEY_NAMES[event.key] ?? event.key;
  if (name.length === 1) name = name.toUpperCase();
  if (event.shiftKey && (isChord(event) || event.key.startsWith("Arrow"))) name = `Shift+${name}`;
  if (isChord(event)) name = `Ctrl+${name}`;
  return SYNONYMS[name] ?? name;
}

/** Returns whether the element that has the focus needs this key for itself. */
function isForControl(control, key) {
  if (KEYS_THAT_LEAVE_A_FIELD.includes(key)) return false;
  if (control.matches("textarea, input:not([type=range], [type=checkbox], [type=color])")) {
    return true;
  }
  // Text on the page can be copied as anywhere else.
  if (key === "Ctrl+C") return !getSelection().isCollapsed;
  if (key.startsWith("Ctrl+")) return false;
  if (isMenuOpen()) return true;
  if (control.matches("select")) {
    if (isFocusFromMouse()) return ["↑", "↓"].includes(key);
    return key !== "Space" && !(key === "R" && turnAction());
  }
  const isButton = control.matches("button, [role=button], summary, a, input:not([type=range])");
  return isButton && !isFocusFromMouse() && ["Space", "Enter"].includes(key);
}

function stateWithLetter(key) {
  const letters = store.state.states.map((state) => state.letter);
  if (letters.includes(key)) return key;
  return letters.find((letter) => letter.toLowerCase() === key.toLowerCase());
}

function stateWithNumber(key) {
  return /^[1-9]$/.test(key) ? store.state.states[key - 1]?.letter : undefined;
}

/** Returns the state that a key gives to the first cell with no rule, if it gives one. */
function answerFor(event, key) {
  if (isChord(event)) return undefined;
  // Cells with no rule come and go while one draws, so a key that has a use there keeps it.
  if (/^\d$/.test(key)) {
    return tools.name === "move" ? (stateWithLetter(key) ?? stateWithNumber(key)) : undefined;
  }
  const hasOtherUse = shortcutFor(key) || turnAction();
  return hasOtherUse && !event.shiftKey ? undefined : stateWithLetter(event.key);
}

/** Returns the action by which a key adds rules, if it has one. */
function addingAction(event, key) {
  if (store.state.missingCount === 0 || isBoardShowing()) return undefined;
  if (key === "Enter") return isEnterForTool() ? undefined : acceptWitnesses;
  const answer = answerFor(event, key);
  return answer && (() => answerFirst(answer));
}

/** Returns what R does with the present tool, if anything. */
function turnAction() {
  if (!isDiscShowing()) return undefined;
  if (tools.name === "select") return () => command("turn_selection");
  return ["stamp", "paste"].includes(tools.name) ? turnStamp : undefined;
}

/** Returns the action of a key that depends on the tool or the states, if it has one. */
function toolAction(key) {
  if (!isDiscShowing()) return undefined;
  const numbered = stateWithNumber(key);
  if (numbered) return () => paintWith(numbered);
  if (key === "R") return turnAction();
  return key === "Enter" && tools.name !== "move" ? useToolByKey : undefined;
}

function handleKey(event) {
  // A browser that fills a form in sends events that have no key.
  if (!event.key || event.altKey || isDialogOpen()) return;
  const key = keyName(event);
  if (isForControl(event.target, key)) return;
  const adding = addingAction(event, key);
  // A key that is held down would add rules that the user has not seen.
  if (adding && event.repeat) return;
  const action = adding ?? toolAction(key) ?? shortcutFor(key);
  if (!action) return;
  // In a field, Escape also keeps its own meaning, such as emptying the search.
  if (key !== "Escape") event.preventDefault();
  // The browser would now draw a focus ring round a control that takes none of these keys.
  if (isFocusFromMouse() && !KEYS_THAT_LEAVE_A_FIELD.includes(key) && isDiscShowing()) {
    byId("disc").focus();
  }
  action(event);
}

function helpTable({ title, rows }) {
  const lines = rows.map(([meaning, actions, keys = Object.keys(actions)]) => {
    const keycaps = keys.map((key) => element("kbd", {}, key));
    return element("tr", {}, element("td", {}, keycaps), element("td", {}, meaning));
  });
  return element("section", {}, element("h2", {}, title), element("table", {}, lines));
}

function showHelp() {
  openDialog({
    title: "Keyboard shortcuts",
    body: element("div", {}, SHORTCUTS.map(helpTable)),
    actions: [
      { name: "Close", run: () => {} },
      { name: "Show where to start", run: revealGuide },
    ],
    closeName: null,
    className: "help",
  });
}

export function setUpKeys() {
  byId("help").onclick = showHelp;
  document.addEventListener("keydown", handleKey);
}
