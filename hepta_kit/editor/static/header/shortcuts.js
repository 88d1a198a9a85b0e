// The keyboard's shortcuts, by what they work on. The list under Help is made from this table.
import { dropLooseWire, nudgeSelectedBox, removeSelectedBox } from "../circuits/board.js";
import { byId } from "../controls/dom.js";
import { closeMenus } from "../controls/menus.js";
import { hideToast } from "../controls/messages.js";
import { isBoardShowing } from "../controls/surface.js";
import { moveAlongTabs } from "../controls/tabs.js";
import { copy, cut, selectAll } from "../explore/explore.js";
import { fitPattern, goHome, zoomIn, zoomOut } from "../plane/navigation.js";
import { rewind, stepBy, togglePlay } from "../plane/playback.js";
import { stepView, takeUpCopy } from "../plane/pointer.js";
import { chooseTool, dropTrackStart, tools } from "../plane/tools.js";
import { search } from "../rules/search.js";
import { cancel } from "../server/busy.js";
import { command, store } from "../server/store.js";
import { showExport } from "./exports.js";
import { save } from "./files.js";
import { showHistory } from "./history.js";

const ARROWS = { "←": [-1, 0], "→": [1, 0], "↑": [0, 1], "↓": [0, -1] };

export function isDiscShowing() {
  return byId("disc").checkVisibility();
}

function byArrow(prefix, action) {
  const entries = Object.entries(ARROWS).map(([key, way]) => [prefix + key, () => action(way)]);
  return Object.fromEntries(entries);
}

function tool(name) {
  return () => chooseTool(name);
}

/** Gives up the one thing that was begun last. */
function backOut({ target }) {
  if (closeMenus() || cancel() || dropLooseWire() || dropTrackStart()) return;
  if (target.matches("input, textarea, select")) target.blur();
  else if (isDiscShowing() && tools.name === "paste") chooseTool("select");
  else if (isDiscShowing() && store.state.counts.selected > 0) command("select", { cells: [] });
  else hideToast();
}

/**
 * Each group works only while it `isShowing`. A row has its meaning, and an action for each key.
 * A key whose action is null depends on the tool or the run, and `keys.js` deals with it.
 */
export const SHORTCUTS = [
  {
    title: "Anywhere",
    isShowing: () => true,
    rows: [
      ["undo, redo", { "Ctrl+Z": () => command("undo"), "Ctrl+Y": () => command("redo") }],
      ["save, export", { "Ctrl+S": save, "Ctrl+E": showExport }],
      ["show the history", { "Ctrl+H": showHistory }],
      [
        "go to the tab before, or after",
        { "[": () => moveAlongTabs(-1), "]": () => moveAlongTabs(1) },
      ],
      ["cancel, close, or drop what was begun", { Escape: backOut }],
      ["show this list", { "?": () => byId("help").click() }],
    ],
  },
  {
    title: "Running",
    isShowing: () => !isBoardShowing(),
    rows: [
      ["play or pause", { Space: togglePlay }],
      ["step back, step", { "←": () => stepBy(-1), "→": () => stepBy(1) }],
      ["go back to step 0", { Home: rewind }],
      ["follow the locomotive", { F: () => byId("follow").click() }],
      ["give that state to the first cell with no rule", { "Shift+letter": null }],
      ["let the cells with no rule keep their states", { Enter: null }],
      ["search for the missing rules", { C: search }],
    ],
  },
  {
    title: "On the plane",
    isShowing: isDiscShowing,
    rows: [
      ["move, paint", { V: tool("move"), P: tool("paint") }],
      ["track, stamp, port", { T: tool("track"), S: tool("stamp"), O: tool("port") }],
      ["unknown, select", { U: tool("unknown"), E: tool("select") }],
      ["paint with a state", { "1…9": null }],
      ["use the tool on the outlined cell", { Enter: null }],
      ["turn the stamp, the copy or the selection", { R: null }],
      ["move by one cell", byArrow("Shift+", stepView), ["Shift+arrow"]],
      ["zoom", { "+": zoomIn, "-": zoomOut }],
      ["go home, fit the pattern", { H: goHome, Z: fitPattern }],
      ["jump to an address", { J: () => byId("address").focus() }],
      ["show addresses", { A: () => byId("labels").click() }],
      ["select all, erase", { "Ctrl+A": selectAll, Delete: () => command("erase") }],
      ["copy, cut, paste", { "Ctrl+C": copy, "Ctrl+X": cut, "Ctrl+V": takeUpCopy }],
    ],
  },
  {
    title: "On the board",
    isShowing: isBoardShowing,
    rows: [
      ["move the selected box", byArrow("", nudgeSelectedBox), ["arrow"]],
      ["remove the selected box", { Delete: removeSelectedBox }],
    ],
  },
];

/** Returns the action of a key on what is now showing, if it has one. */
export function shortcutFor(key) {
  const rows = SHORTCUTS.filter((group) => group.isShowing()).flatMap((group) => group.rows);
  return rows.map(([, actions]) => actions[key]).find(Boolean);
}
