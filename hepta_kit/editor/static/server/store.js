// The server's state, and the commands that change it.

import { hideToast, report, toast } from "../controls/messages.js";
import { showSurface } from "../controls/surface.js";
import { onTheme } from "../controls/theme.js";
import { cancellationCount, whileBusy } from "./busy.js";
import { query } from "./requests.js";

/**
 * `state` is the server's last answer, and `geometry` describes its tiling. `uses` counts each
 * rule's firings in the last check.
 */
export const store = { state: null, geometry: null, uses: null };

// After one of these, the last message may speak of work that is no longer there.
const GOING_BACK = new Set(["undo", "redo", "restore"]);

const listeners = [];
let queue = Promise.resolve();

const otherTabs = new BroadcastChannel("hepta-kit");
otherTabs.onmessage = latest(() => command("refresh"));

/** Calls `listener(state, before)` after every command. */
export function onState(listener) {
  listeners.push(listener);
}

/** Calls `listener(state)` whenever the rule set has changed, or the theme that it is drawn in. */
export function onRules(listener) {
  onTheme(() => store.state && listener(store.state));
  onState((state, before) => {
    if (state.revision !== before?.revision) listener(state);
  });
}

/**
 * Sends a command once those before it are done. Resolves to the new state, or rejects.
 * `body` may be a function, which is called when the command's turn comes.
 */
export function attempt(name, body, signOptions) {
  return inTurn(() => whileBusy("Working…", send(name, body), signOptions));
}

/** Like `attempt`, but a failure is shown to the user, and resolves to undefined. */
export function command(name, body, signOptions) {
  return attempt(name, body, signOptions).catch(report);
}

/** Like `attempt`, for a command that puts another scene on the plane, which can take long. */
export function attemptScene(title, name, body) {
  const cancellationsBefore = cancellationCount();
  return inTurn(async () => {
    // One Cancel also covers the impatient clicks that are waiting behind the first.
    if (cancellationCount() > cancellationsBefore) return undefined;
    const state = await whileBusy(`Setting up ${title}…`, send(name, body), { locksPlane: true });
    showSurface("plane");
    return state;
  });
}

/** Like `attemptScene`, but a failure is shown to the user, and resolves to undefined. */
export function openScene(title, name, body) {
  return attemptScene(title, name, body).catch(report);
}

export function allCommandsDone() {
  return queue;
}

function inTurn(task) {
  const result = queue.then(task);
  queue = Promise.allSettled([result]);
  return result;
}

async function send(name, body) {
  const before = store.state;
  const values = typeof body === "function" ? body() : body;
  try {
    const state = await query(name, values, before?.version);
    if (state.tiling.fullName !== store.geometry?.tiling) store.geometry = await query("geometry");
    store.state = state;
  } catch (refusal) {
    if (refusal.isOutOfDate) command("refresh");
    throw refusal;
  }
  for (const listener of listeners) listener(store.state, before);
  if (store.state.notice) toast(store.state.notice);
  else if (GOING_BACK.has(name)) hideToast();
  if (name !== "refresh") otherTabs.postMessage("changed");
  return store.state;
}

/**
 * Wraps a slow task, so that the calls made while it runs become one more run, with the last
 * arguments. Each call resolves once no run is left to do.
 */
export function latest(task) {
  let running = null;
  let waitingArguments = null;
  async function runAll() {
    while (waitingArguments) {
      const nextArguments = waitingArguments;
      waitingArguments = null;
      await task(...nextArguments).catch(report);
    }
    running = null;
  }
  return (...given) => {
    waitingArguments = given;
    running ??= runAll();
    return running;
  };
}
