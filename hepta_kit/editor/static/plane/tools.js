// The tool bar: which tool the mouse has, and which state it paints with.
import { byId, element } from "../controls/dom.js";
import { swatch } from "../controls/pictures.js";
import { showTab } from "../controls/tabs.js";
import { onRules, store } from "../server/store.js";

const HINTS = {
  move: "Drag to move. Double-click a cell to centre it.",
  paint: "Click or drag to paint. Right-drag moves.",
  track: "Click the two ends of the track.",
  stamp: "Click to place the gadget. R turns it.",
  port: "Click the last cell of a track.",
  unknown: "Click the cells whose states the search may choose.",
  select: "Drag over cells. Shift adds. R turns them.",
  paste: "Click to place the copy. R turns it.",
};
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
  /** The cells of a paint stroke that is being made. */
  stroke: null,
};

const toolButtons = document.querySelectorAll("nav [data-tool]");
const toolListeners = [];
let hadOnlyBlank = false;

/** How a request names a cell: by the view that is showing, and a tile of it. */
export function reference(tile) {
  return [store.state.view, tile];
}

/** Calls `listener()` when the tool has changed, or the stamp has turned. */
export function onTool(listener) {
  toolListeners.push(listener);
}

function announceTool() {
  for (const listener of toolListeners) listener();
}

export function chooseTool(name) {
  tools.name = name;
  tools.choices += 1;
  for (const button of toolButtons) button.ariaPressed = button.dataset.tool === name;
  byId("disc").dataset.tool = name;
  byId("hint").textContent = HINTS[name];
  announceTool();
}

export function turnStamp() {
  tools.turns += 1;
  announceTool();
}

/** The arguments of a request to put something on a tile of the disc. */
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
  return element(
    "button",
    { "data-letter": letter, title: name, onclick: () => paintWith(letter) },
    swatch(letter),
    index < NUMBER_KEYS && element("kbd", {}, String(index + 1)),
  );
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
