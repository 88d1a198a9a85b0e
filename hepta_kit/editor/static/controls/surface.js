// What fills the middle of the window: the plane, or the wiring board.
//
// A control that works on the plane has the attribute `data-on-plane`. It is out of reach while the
// board is showing, so that nothing acts on what cannot be seen.
import { byId } from "./dom.js";

const listeners = [];

export function isBoardShowing() {
  return !byId("board").hidden;
}

/** Shows the "plane" or the "board". */
export function showSurface(name) {
  const isBoard = name === "board";
  if (isBoard === isBoardShowing()) return;
  byId("board").hidden = !isBoard;
  document.body.dataset.surface = name;
  for (const button of document.querySelectorAll("button[data-on-plane]")) {
    button.disabled = isBoard;
  }
  for (const listener of listeners) listener(name);
}

/** Calls `listener(name)` when the other surface is shown. */
export function onSurface(listener) {
  listeners.push(listener);
}
