// The mouse and the keyboard on the disc: moving the view, and using the tools.

import { isRepeatedClick } from "../controls/repeats.js";
import { editPort } from "../gadgets/port_dialog.js";
import { allCommandsDone, command, latest, store } from "../server/store.js";
import { MIDDLE } from "./disc.js";
import { hover, hoveredTile } from "./inspector.js";
import { setFollowing, zoomBy } from "./navigation.js";
import { announceTool, chooseTool, placeAt, reference, tools, trackStart } from "./tools.js";
import { disc } from "./view.js";

const MAIN_BUTTON = 0;
// A hand that moves less than this has clicked, not dragged.
const CLICK_PIXELS = 4;
// Turning the wheel this far zooms by a factor of e.
const WHEEL_PIXELS = 600;

// What the mouse is doing while a button is down: a Stroke, a Band or a Drag.
let gesture = null;

/** Painting. The mouse reports few points when it moves fast, so the tiles between are found too. */
class Stroke {
  constructor(point) {
    this.point = point;
    this.letter = tools.letter;
    // Keyed by view and tile, as the view may follow a locomotive during the stroke.
    tools.stroke = new Map();
    this.moveTo(point);
  }

  moveTo(point) {
    for (const tile of disc.tilesAlong(this.point, point)) {
      const cell = reference(tile);
      tools.stroke.set(cell.join(), cell);
      disc.preview.set(tile, this.letter);
    }
    this.point = point;
    disc.redraw();
  }

  finish() {
    command("paint", { cells: [...tools.stroke.values()], state: this.letter });
    tools.stroke = null;
  }
}

/** Selecting the cells whose middles lie in a rectangle. A click selects one cell. */
class Band {
  constructor(point, event) {
    this.start = point;
    this.point = point;
    this.isAdding = event.shiftKey;
  }

  moveTo(point) {
    this.point = point;
    disc.band = [this.start, point];
    disc.redraw();
  }

  finish() {
    disc.band = null;
    disc.redraw();
    const isClick = disc.pixelsBetween(this.start, this.point) <= CLICK_PIXELS;
    const tiles = isClick ? [disc.tileAt(this.point)] : disc.tilesWithin(this.start, this.point);
    const cells = tiles.filter((tile) => tile !== null).map(reference);
    let mode = "replace";
    if (this.isAdding) mode = isClick ? "toggle" : "add";
    command("select", { cells, mode });
  }
}

/** Moving the view; or a click, if the mouse stays where it is. */
class Drag {
  hasMoved = false;

  constructor(point) {
    this.point = point;
  }

  moveTo(point) {
    if (disc.pixelsBetween(this.point, point) > CLICK_PIXELS) this.hasMoved = true;
    if (!this.hasMoved) return;
    // Following would pull the view back at every step.
    setFollowing(false);
    disc.drag(this.point, point);
    this.point = point;
    recentre();
  }

  finish(event) {
    const isClick = !this.hasMoved && event.button === MAIN_BUTTON;
    const tile = disc.tileAt(this.point);
    if (isClick && tile !== null) useTool(tile);
  }
}

/** Asks for the view whose middle cell is the one that has been dragged to the middle. */
const recentre = latest(async () => {
  if (disc.tileAt(MIDDLE) === 0) return;
  await command("centre", () => ({ at: reference(disc.tileAt(MIDDLE)) }));
});

function useTool(tile, { name: tool, choices } = tools) {
  const cells = [reference(tile)];
  if (tool === "paint") command("paint", { cells, state: tools.letter });
  if (tool === "select") command("select", { cells, mode: "toggle" });
  if (tool === "paste") command("paste", placeAt(tile));
  if (tool === "stamp" && tools.gadget) command("stamp", { ...tools.gadget, ...placeAt(tile) });
  if (tool === "unknown") {
    command("mark_unknown", () => ({ cells, is_unknown: !store.state.unknown.includes(tile) }));
  }
  if (tool === "port") editPort(tile);
  if (tool === "track") markTrackEnd(tile, choices);
  tools.hasRun = false;
  announceTool();
}

/** Starts a track or finishes it. A start is forgotten once a tool has been chosen anew. */
function markTrackEnd(tile, choices) {
  const at = reference(tile);
  const start = trackStart(choices);
  if (start) command("draw_track", { start, end: at, state: tools.letter });
  tools.trackStart = start ? null : { at, choices };
}

function press(event) {
  if (gesture) return;
  disc.canvas.setPointerCapture(event.pointerId);
  const gestures = event.button === MAIN_BUTTON ? { paint: Stroke, select: Band } : {};
  const Gesture = gestures[tools.name] ?? Drag;
  gesture = new Gesture(disc.pointOf(event), event);
}

/** Outlines the cell in the middle, on which the keyboard works until the mouse is back. */
function giveDiscToKeyboard() {
  disc.canvas.focus();
  disc.isKeyboardLatest = true;
  tools.hasRun = false;
  hover(0);
  announceTool();
}

/** Moves the view by one cell, in a direction on the screen. */
export async function stepView(direction) {
  giveDiscToKeyboard();
  await command("centre", () => ({ at: reference(disc.neighbourTowards(direction)) }));
  disc.glide();
}

/** Uses the tool on the cell under the mouse, or else in the middle, once any moves are done. */
export async function useToolByKey() {
  const toolsWhenPressed = { ...tools };
  if (hoveredTile() === null) giveDiscToKeyboard();
  await allCommandsDone();
  useTool(disc.hasKeyboard ? 0 : (hoveredTile() ?? 0), toolsWhenPressed);
}

/** Takes up the copy. If the mouse is elsewhere, it shows in the middle, ready for Enter. */
export function takeUpCopy() {
  chooseTool("paste");
  if (hoveredTile() === null) giveDiscToKeyboard();
}

function move(event) {
  if (disc.isKeyboardLatest) {
    disc.isKeyboardLatest = false;
    announceTool();
  }
  if (!gesture) {
    hover(disc.tileAt(disc.pointOf(event)));
    return;
  }
  // The browser folds a frame's moves into one event. A curved stroke needs them all.
  const folded = gesture instanceof Stroke ? (event.getCoalescedEvents?.() ?? []) : [];
  for (const each of [...folded, event]) gesture.moveTo(disc.pointOf(each));
}

/** Gives up a gesture that began with the second half of a double click on something else. */
function dropIfRepeated() {
  if (!isRepeatedClick()) return;
  gesture = null;
  tools.stroke = null;
  announceTool();
}

function release(event) {
  gesture?.finish(event);
  gesture = null;
}

async function centreOnDoubleClick(event) {
  const tile = disc.tileAt(disc.pointOf(event));
  if (tools.name !== "move" || tile === null) return;
  await command("centre", { at: reference(tile) });
  disc.glide();
}

function zoomByWheel(event) {
  zoomBy(Math.exp(-event.deltaY / WHEEL_PIXELS));
}

export function setUpPointer() {
  const { canvas } = disc;
  canvas.addEventListener("keyup", (event) => {
    if (event.key === "Tab") giveDiscToKeyboard();
  });
  canvas.addEventListener("blur", () => disc.redraw());
  canvas.addEventListener("pointerdown", press);
  // Only this later event says how many clicks there have been.
  canvas.addEventListener("mousedown", dropIfRepeated);
  canvas.addEventListener("pointermove", move);
  canvas.addEventListener("pointerup", release);
  canvas.addEventListener("pointercancel", release);
  canvas.addEventListener("pointerleave", () => hover(null));
  canvas.addEventListener("dblclick", centreOnDoubleClick);
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("wheel", zoomByWheel, { passive: true });
}
