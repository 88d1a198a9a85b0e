// The tool bar: which tool the mouse has, and which state it paints with.
import { byId, element } from "../controls/dom.js";
import { swatch } from "../controls/pictures.js";
import { showTab } from "../controls/tabs.js";
import { onRules, store } from "../server/store.js";
import { disc } from "./view.js";

const HINTS = {
  move: "Drag to move. Double-click a cell to centre it.",
  paint: "Click or drag to paint. Right-drag moves.",
  track: "Click the cell where the track starts.",
  stamp: "Click to place the gadget. R turns it.",
  port: "Click the last cell of a track, or a port to change it.",
  unknown: "Click the cells whose states the search may choose.",
  select: "Drag over cells. Shift adds. R turns them.",
  paste: "Click to place the copy. R turns it.",
};
const HINT_FOR_TRACK_END = "Click the cell where the track ends. Escape gives it up.";
const NUMBER_KEYS = 9;

export const tools = {
  name: "move",
  /** The state to paint with. */
  letter: null,
  /** The gadget to stamp, as `{ gadget, arguments }`. */
  gadget: null,
  /** How many times the stamp or the copy has been turned by one side. */
  turns: 0,
  /** How many times a tool has been chosen. */
  choices: 0,
  /** The first end of a track that is being laid: its cell `at`, and the `choices` at the time. */
  trackStart: null,
  /** Whether a run has moved since a tool was last chosen or used. */
  hasRun: false,
  /** The cells of a paint stroke that is being made. */
  stroke: null,
};

const toolButtons = document.querySelectorAll("nav [data-tool]");
const toolListeners = [];
let hadOnlyBlank = false;

/** Names a cell as a request does: by the view that is showing, and a tile of it. */
export function reference(tile) {
  return [store.state.view, tile];
}

/** Calls `listener()` when the tool has changed, or what it would do. */
export function onTool(listener) {
  toolListeners.push(listener);
}

export function announceTool() {
  byId("hint").textContent = trackStart() ? HINT_FOR_TRACK_END : HINTS[tools.name];
  for (const listener of toolListeners) listener();
}

export function chooseTool(name) {
  tools.name = name;
  tools.choices += 1;
  tools.hasRun = false;
  for (const button of toolButtons) button.ariaPressed = button.dataset.tool === name;
  byId("disc").dataset.tool = name;
  announceTool();
}

/** Returns the first end of the track that is being laid, if one is. */
export function trackStart(choices = tools.choices) {
  return tools.trackStart?.choices === choices ? tools.trackStart.at : null;
}

/** Forgets a track that has only one end so far, and returns whether there was one. */
export function dropTrackStart() {
  const hadOne = trackStart() !== null;
  tools.trackStart = null;
  announceTool();
  return hadOne;
}

/** Returns whether Enter uses the tool, even while there are cells with no rule to answer for. */
export function isEnterForTool() {
  if (tools.name === "move" || tools.hasRun) return false;
  return tools.name !== "paint" || disc.hasKeyboard;
}

export function turnStamp() {
  tools.turns += 1;
  announceTool();
}

/** Returns the arguments of a request to put something on a tile of the disc. */
export function placeAt(tile) {
  return { at: reference(tile), turn: tools.turns % store.geometry.sides };
}

/** Chooses a state, and takes up Paint unless a track is being laid. */
export function paintWith(letter) {
  chooseState(letter);
  if (tools.name !== "track") chooseTool("paint");
}

function chooseState(letter) {
  tools.letter = letter;
  for (const button of byId("palette").children) {
    button.ariaPressed = button.dataset.letter === letter;
  }
}

function paletteButton({ letter, name }, index) {
  const key = index < NUMBER_KEYS ? ` (${index + 1})` : "";
  const label = `Paint with ${letter}`;
  const title = `${label}${name ? `, ${name}` : ""}${key}`;
  const onclick = () => paintWith(letter);
  const attributes = { "data-letter": letter, "aria-label": label, title, onclick };
  return element("button", attributes, swatch(letter));
}

function showPalette({ states, quiescent }) {
  byId("palette").replaceChildren(...states.map(paletteButton));
  const letters = states.map((state) => state.letter);
  const firstVisible = letters.find((letter) => letter !== quiescent) ?? quiescent;
  const isWorthKeeping = letters.includes(tools.letter) && !hadOnlyBlank;
  chooseState(isWorthKeeping ? tools.letter : firstVisible);
  hadOnlyBlank = letters.length === 1;
}

export function setUpTools() {
  for (const button of toolButtons) {
    button.onclick = () => {
      chooseTool(button.dataset.tool);
      if (tools.name === "stamp") showTab("gadgets");
    };
  }
  onRules(showPalette);
}
