// The sign that shows while the server works on something slow, with its Cancel button.
import { byId } from "../controls/dom.js";
import { post, query } from "./requests.js";

// Quicker work is over before a sign could be read.
export const MILLISECONDS_BEFORE_SIGN = 300;

const sign = byId("busy");
const label = byId("busy-label");
const slowTasks = new Set();
let cancellations = 0;

/** Waits for a request, with the sign up if it is slow. `locksPlane` keeps the mouse off the disc. */
export async function whileBusy(text, request, options = {}) {
  const { locksPlane = false, delay = MILLISECONDS_BEFORE_SIGN } = options;
  const task = { text, locksPlane };
  const timer = setTimeout(() => {
    slowTasks.add(task);
    showSign();
  }, delay);
  try {
    return await request;
  } finally {
    clearTimeout(timer);
    if (slowTasks.delete(task)) showSign();
  }
}

/** Sends a query that may be slow. */
export function slowQuery(text, name, body) {
  return whileBusy(text, query(name, body));
}

/** Returns how many times the user has cancelled. */
export function cancellationCount() {
  return cancellations;
}

/** Stops the slow work, and returns whether there was any. */
export function cancel() {
  if (slowTasks.size === 0) return false;
  cancellations += 1;
  // If the server has gone, the work that was waiting for it says so.
  post("cancel").catch(() => {});
  return true;
}

function showSign() {
  const tasks = [...slowTasks];
  // Nothing outside an open dialog can be pressed.
  const home = document.querySelector("dialog[open] .buttons") ?? byId("status");
  if (sign.parentNode !== home) home.append(sign);
  // A dialog has a Cancel of its own, which closes it.
  sign.querySelector("button").textContent = home === byId("status") ? "Cancel" : "Stop";
  sign.hidden = tasks.length === 0;
  label.textContent = tasks[0]?.text ?? "";
  byId("disc").inert = tasks.some((task) => task.locksPlane);
}

export function setUpBusySign() {
  byId("cancel").onclick = cancel;
  // Dialogs are children of the body, and the sign moves into one and out again.
  new MutationObserver(showSign).observe(document.body, { childList: true });
}
