// The playback bar: stepping, playing and scrubbing.

import { byId, element, isSameData } from "../controls/dom.js";
import { icon } from "../controls/icons.js";
import { toast } from "../controls/messages.js";
import { onSurface } from "../controls/surface.js";
import { cancellationCount } from "../server/busy.js";
import { command, latest, onState, store } from "../server/store.js";
import { isFollowing, setFollowing } from "./navigation.js";
import { tools } from "./tools.js";
import { disc } from "./view.js";

const HALT_LABELS = { missing: "no rule", quiet: "still", large: "too large", fault: "stopped" };
// At higher speeds, each request takes several steps.
const MOST_FRAMES_A_SECOND = 20;
// The slider reaches this far past the last known step, so that it can drive a run on.
const STEPS_AHEAD = 10;
// While a run plays, the Pause button already says that work is going on.
const SIGN_WHILE_PLAYING = { delay: 1500 };

// Each spell of playing has its own token, so that a paused one cannot be woken by the next Play.
let playing = null;

async function move(name, body, signOptions) {
  const follow = isFollowing();
  tools.hasRun = true;
  const state = await command(name, () => ({ ...body(), follow }), signOptions);
  if (follow) disc.glide();
  return state;
}

/** Goes on, or back, by so many of the chosen unit. */
function advance(count, signOptions) {
  return move("advance", () => ({ count, unit: byId("unit").value }), signOptions);
}

const scrubTo = latest(async (step) => {
  // The server hands back after a moment, so a long way takes several requests.
  const cancellations = cancellationCount();
  while (store.state.step !== step && cancellations === cancellationCount()) {
    const before = store.state.step;
    await move("seek", () => ({ step }));
    if (store.state.step === before) break;
  }
});

export function chooseUnit(unit) {
  byId("unit").value = unit;
}

function setPlaying(token) {
  playing = token;
  const [name, label] = playing ? ["pause", "Pause"] : ["play", "Play"];
  byId("play").replaceChildren(icon(name), label);
}

export function pause() {
  if (playing) setPlaying(null);
}

export function stepBy(steps) {
  pause();
  advance(steps);
}

export function rewind() {
  pause();
  scrubTo(0);
}

export function togglePlay() {
  if (playing) pause();
  else play();
}

export async function play() {
  const cancellations = cancellationCount();
  const token = Symbol("playing");
  setPlaying(token);
  while (playing === token) {
    const stepsASecond = Number(byId("speed").value);
    const stride = Math.ceil(stepsASecond / MOST_FRAMES_A_SECOND);
    const frameOver = new Promise((resolve) => setTimeout(resolve, (1000 * stride) / stepsASecond));
    const state = await advance(stride, SIGN_WHILE_PLAYING);
    const isAtEnd = !state || state.halt || cancellations !== cancellationCount();
    if (isAtEnd && playing === token) pause();
    await frameOver;
  }
}

function showUnits({ units }, before) {
  if (isSameData(units, before?.units)) return;
  const options = units.map((value) => element("option", { value }, `by ${value}`));
  byId("unit").replaceChildren(...options);
  byId("unit").hidden = units.length === 1;
}

function showStep(state, before) {
  const slider = byId("scrub");
  const isHeld = slider.matches(":active");
  if (!isHeld) {
    slider.max = state.halt ? state.known : state.known + STEPS_AHEAD;
    slider.value = state.step;
  }
  const step = `step ${state.stepText}`;
  byId("outcome").textContent = state.outcome;
  byId("outcome").classList.toggle("problem", state.halt === "fault");
  byId("step").textContent = state.halt ? `${step} · ${HALT_LABELS[state.halt]}` : step;

  if (state.halt === "large" && before?.halt !== "large") {
    const size = `${state.population.toLocaleString("en")} cells`;
    const message = `With ${size}, the run is at the editor's limit. hepta run goes further.`;
    toast(message, { isProblem: true });
  }
}

export function setUpPlayback() {
  byId("rewind").onclick = rewind;
  byId("back").onclick = () => stepBy(-1);
  byId("forward").onclick = () => stepBy(1);
  byId("play").onclick = togglePlay;
  byId("follow").onclick = () => {
    setFollowing(!isFollowing());
    advance(0);
  };
  byId("scrub").oninput = (event) => {
    pause();
    scrubTo(Number(event.target.value));
  };
  onSurface(pause);
  onState(showUnits);
  onState(showStep);
}
