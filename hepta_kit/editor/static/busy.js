// The sign that shows while the server works on something slow, with its Cancel button.
import { byId } from "./dom.js";
import { report } from "./messages.js";
import { post } from "./server.js";

// Quicker work is over before a sign could be read.
const MILLISECONDS_BEFORE_SIGN = 500;

const slowTasks = new Set();
let cancellations = 0;

/** Waits for a request, with the sign up if it is slow. `locksPlane` keeps the mouse off the disc. */
export async function whileBusy(label, request, { locksPlane = false } = {}) {
  const task = { label, locksPlane };
  const timer = setTimeout(() => {
    slowTasks.add(task);
    showSign();
  }, MILLISECONDS_BEFORE_SIGN);
  try {
    return await request;
  } finally {
    clearTimeout(timer);
    if (slowTasks.delete(task)) showSign();
  }
}

/** How many times the user has cancelled. */
export function cancellationCount() {
  return cancellations;
}

/** Stops the slow work, if there is any. */
export function cancel() {
  if (slowTasks.size === 0) return;
  cancellations += 1;
  post("cancel").catch(report);
}

function showSign() {
  const tasks = [...slowTasks];
  byId("busy").hidden = tasks.length === 0;
  byId("busy-label").textContent = tasks[0]?.label ?? "";
  byId("disc").inert = tasks.some((task) => task.locksPlane);
}

export function setUpBusySign() {
  byId("cancel").onclick = cancel;
}
