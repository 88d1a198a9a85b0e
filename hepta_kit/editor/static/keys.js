// Keyboard shortcuts, and the overlay that lists them.
import { ask, byId, element } from "./dom.js";
import { save } from "./files.js";
import { acceptWitnesses, answerFirst, complete } from "./missing.js";
import { command, store } from "./store.js";
import { rewind, stepBy, togglePlay } from "./time.js";
import { chooseState, chooseTool, tools, turnStamp, zoomBy } from "./tools.js";

const press = (id) => () => byId(id).click();

// Each row is the keys as shown, what they do, and the action for each value of event.key.
const SHORTCUTS = [
  ["Space", "play or pause", { " ": togglePlay }],
  ["← →", "step back, step", { arrowleft: () => stepBy(-1), arrowright: () => stepBy(1) }],
  ["Home", "back to step 0", { home: rewind }],
  ["1…9", "paint with a state; or give it to the first cell with no rule, as its letter does", {}],
  [
    "Enter",
    "all cells with no rule keep their state",
    { enter: () => store.state.missingCount && acceptWitnesses() },
  ],
  ["C", "search for the missing rules", { c: complete }],
  [
    "V P T S O",
    "move, paint, track, stamp, port",
    Object.fromEntries(
      Object.entries({ v: "move", p: "paint", t: "track", s: "stamp", o: "port" }).map(
        ([key, tool]) => [key, () => chooseTool(tool)],
      ),
    ),
  ],
  ["R", "turn the stamp", { r: turnStamp }],
  ["+ −", "zoom", { "+": () => zoomBy(1.3), "=": () => zoomBy(1.3), "-": () => zoomBy(1 / 1.3) }],
  ["H J", "go home, jump to an address", { h: press("home"), j: () => byId("address").focus() }],
  ["F A", "follow the locomotive, show addresses", { f: press("follow"), a: press("labels") }],
  [
    "Ctrl+Z Ctrl+Y",
    "undo, redo",
    { "ctrl+z": () => command("undo"), "ctrl+y": () => command("redo") },
  ],
  ["Ctrl+S", "save", { "ctrl+s": save }],
  ["?", "this list", { "?": showHelp }],
];
const ACTIONS = Object.assign({}, ...SHORTCUTS.map(([, , actions]) => actions));

function showHelp() {
  const rows = SHORTCUTS.map(([keys, what]) =>
    element(
      "tr",
      {},
      element(
        "td",
        {},
        keys.split(" ").flatMap((key) => [element("kbd", {}, key), " "]),
      ),
      element("td", {}, what),
    ),
  );
  ask("Keyboard shortcuts", element("table", {}, rows), [], "Close");
}

function stateAction(key) {
  const letters = store.state.states.map((state) => state.letter);
  const typed =
    letters.find((letter) => letter === key) ??
    letters.find((letter) => letter.toLowerCase() === key.toLowerCase());
  const numbered = /^[1-9]$/.test(key) && letters[key - 1];
  // Cells with no rule come and go while one draws, so the drawing tools keep their own keys.
  const isAnswer = tools.name === "move" ? typed || numbered : typed && tools.name !== "stamp";
  if (store.state.missingCount && isAnswer) return () => answerFirst(typed ?? numbered);
  return numbered && (() => (chooseState(numbered), tools.name === "track" || chooseTool("paint")));
}

export function setUpKeys() {
  byId("help").onclick = showHelp;
  // A button that kept the focus after a click would take the next Space or Enter for itself.
  document.addEventListener(
    "click",
    ({ target, detail }) => detail && target.closest("button, summary, [type=checkbox]")?.blur(),
  );
  document.addEventListener("keydown", (event) => {
    const isChord = event.ctrlKey || event.metaKey;
    const key = (isChord ? "ctrl+" : "") + event.key.toLowerCase();
    const isTyping = event.target.matches("input:not([type=checkbox]), select") && key !== "ctrl+s";
    const isPressing =
      event.target.matches("button, summary, a, [type=checkbox]") && [" ", "enter"].includes(key);
    if (isTyping || isPressing || event.altKey || document.querySelector("dialog[open]")) return;
    const action =
      (!isChord && stateAction(event.key)) ||
      ACTIONS[key === "ctrl+z" && event.shiftKey ? "ctrl+y" : key];
    if (!action) return;
    event.preventDefault();
    action();
  });
}
