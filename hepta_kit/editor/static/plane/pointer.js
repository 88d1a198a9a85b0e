// The mouse and the keyboard on the disc: moving the view, and using the tools.

import { byId, element, field } from "../controls/dom.js";
import { ask } from "../controls/messages.js";
import { allCommandsDone, command, latest, store } from "../server/store.js";
import { MIDDLE } from "./disc.js";
import { hover, inspect } from "./inspector.js";
import { zoomBy } from "./navigation.js";
import { placeAt, reference, tools } from "./tools.js";

const MAIN_BUTTON = 0;
// A hand that moves less than this has clicked, not dragged.
const CLICK_PIXELS = 4;
// Turning the wheel this far zooms by a factor of e.
const WHEEL_PIXELS = 600;

let disc;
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
    byId("follow").checked = false;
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
  if (tool === "port") markPort(tile);
  if (tool === "track") markTrackEnd(tile, choices);
}

/** Starts a track or finishes it. A start is forgotten once a tool has been chosen anew. */
function markTrackEnd(tile, choices) {
  const at = reference(tile);
  if (tools.trackStart?.choices === choices) {
    command("draw_track", { start: tools.trackStart.at, end: at, state: tools.letter });
    tools.trackStart = null;
  } else {
    tools.trackStart = { at, choices };
  }
  inspect();
}

async function markPort(tile) {
  const at = reference(tile);
  const existing = store.state.ports.find((port) => port.at === tile);
  const fields = [
    field("Name", "name", existing?.name),
    field("Direction", "direction", existing?.direction ?? "in", ["in", "out"]),
    field("Colours", "colours", existing?.colours),
    element("small", {}, "With no colours given, it takes every locomotive."),
  ];
  const answer = await ask("Port", fields, existing ? ["OK", "Remove"] : ["OK"]);
  if (!answer) return;
  const direction = answer.button === "Remove" ? "" : answer.direction;
  command("set_port", { at, name: answer.name, direction, colours: answer.colours });
}

function press(event) {
  if (gesture) return;
  disc.canvas.setPointerCapture(event.pointerId);
  const gestures = event.button === MAIN_BUTTON ? { paint: Stroke, select: Band } : {};
  const Gesture = gestures[tools.name] ?? Drag;
  gesture = new Gesture(disc.pointOf(event), event);
}

/** The keyboard works on the cell in the middle, which is outlined until the mouse is back. */
export function giveDiscToKeyboard() {
  disc.canvas.focus();
  disc.isKeyboardLatest = true;
  hover(0);
  disc.redraw();
}

/** Moves the view by one cell, in a direction on the screen. */
export async function stepView(direction) {
  giveDiscToKeyboard();
  await command("centre", () => ({ at: reference(disc.neighbourTowards(direction)) }));
  disc.glide();
}

/** Uses the tool on the cell in the middle, once the moves before it are done. */
export async function useToolInMiddle() {
  const toolsWhenPressed = { ...tools };
  await allCommandsDone();
  useTool(0, toolsWhenPressed);
}

function move(event) {
  disc.isKeyboardLatest = false;
  if (!gesture) {
    hover(disc.tileAt(disc.pointOf(event)));
    return;
  }
  // The browser folds a frame's moves into one event. A curved stroke needs them all.
  const folded = gesture instanceof Stroke ? (event.getCoalescedEvents?.() ?? []) : [];
  for (const each of [...folded, event]) gesture.moveTo(disc.pointOf(each));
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

export function setUpPointer(theDisc) {
  disc = theDisc;
  const { canvas } = disc;
  canvas.addEventListener("keyup", (event) => {
    if (event.key === "Tab") giveDiscToKeyboard();
  });
  canvas.addEventListener("blur", () => disc.redraw());
  canvas.addEventListener("pointerdown", press);
  canvas.addEventListener("pointermove", move);
  canvas.addEventListener("pointerup", release);
  canvas.addEventListener("pointercancel", release);
  canvas.addEventListener("pointerleave", () => hover(null));
  canvas.addEventListener("dblclick", centreOnDoubleClick);
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("wheel", zoomByWheel, { passive: true });
}
