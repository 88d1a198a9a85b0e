// The server's state, and the requests that change it.
import { toast } from "./dom.js";

const token = new URLSearchParams(location.search).get("token");
const listeners = [];
let queue = Promise.resolve();

export const store = { state: null, uses: null };

export async function post(name, body = {}) {
  const options = {
    method: "POST",
    headers: { "X-Hepta-Token": token },
    body: JSON.stringify(body),
  };
  const response = await fetch(`/api/${name}`, options).catch(() => null);
  if (response?.ok) return response;
  if (response?.status === 400) throw await response.json();
  throw { error: "The server has stopped. Run hepta edit again: your unsaved work will be there." };
}

export const query = async (name, body) => (await post(name, body)).json();

export const report = (problem) => toast(problem.error ?? String(problem), true);

// Commands go one at a time, in order. `body` may be a function, which is called in its turn.
export function attempt(name, body) {
  const result = queue.then(async () => {
    const state = await query(name, typeof body === "function" ? body() : body);
    const before = store.state;
    store.state = state;
    for (const listener of listeners) listener(state, before);
    if (state.notice) toast(state.notice);
    return state;
  });
  queue = result.catch(() => {});
  return result;
}

export const command = (name, body) => attempt(name, body).catch(report);

export const onState = (listener) => listeners.push(listener);

export const onRules = (listener) =>
  onState((state, before) => state.revision !== before?.revision && listener(state));

// Wraps a slow task so that calls made meanwhile collapse into one more run, with the last arguments.
export function latest(task) {
  let isBusy = false;
  let waiting = null;
  return async (...given) => {
    waiting = given;
    if (isBusy) return;
    isBusy = true;
    while (waiting) {
      const next = waiting;
      waiting = null;
      await task(...next).catch(report);
    }
    isBusy = false;
  };
}
