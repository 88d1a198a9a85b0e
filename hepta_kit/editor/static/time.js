// The playback bar: stepping, playing and scrubbing.
import { byId } from "./dom.js";
import { toast } from "./messages.js";
import { command, latest, onState, store } from "./store.js";

const HALT_LABELS = { missing: "no rule", quiet: "still", large: "too large" };
// At higher speeds, each request takes several steps.
const MOST_FRAMES_A_SECOND = 20;
// The slider reaches this far past the last known step, so that it can drive a run on.
const STEPS_AHEAD = 10;

let disc;
// Each spell of playing has its own token, so that a paused one cannot be woken by the next Play.
let playing = null;

/** Goes to the step that `target(currentStep)` gives when the command's turn comes. */
async function seek(target) {
  const follow = byId("follow").checked;
  const state = await command("seek", () => ({ step: target(store.state.step), follow }));
  if (follow) disc.glide();
  return state;
}

const scrubTo = latest(async (step) => {
  // The server hands back after a moment, so a long way takes several requests.
  while (store.state.step !== step) {
    const before = store.state.step;
    await seek(() => step);
    if (store.state.step === before) break;
  }
});

export function pause() {
  playing = null;
  byId("play").textContent = "Play";
}

export function stepBy(steps) {
  pause();
  seek((now) => now + steps);
}

export function rewind() {
  pause();
  scrubTo(0);
}

export function togglePlay() {
  if (playing) pause();
  else play();
}

async function play() {
  const token = Symbol("playing");
  playing = token;
  byId("play").textContent = "Pause";
  while (playing === token) {
    const stepsASecond = Number(byId("speed").value);
    const stride = Math.ceil(stepsASecond / MOST_FRAMES_A_SECOND);
    const frameOver = new Promise((resolve) => setTimeout(resolve, (1000 * stride) / stepsASecond));
    const state = await seek((now) => now + stride);
    const isAtEnd = !state || state.halt;
    if (isAtEnd && playing === token) pause();
    await frameOver;
  }
}

function showStep(state, before) {
  const slider = byId("scrub");
  const isHeld = slider.matches(":active");
  if (!isHeld) {
    slider.max = state.halt ? state.known : state.known + STEPS_AHEAD;
    slider.value = state.step;
  }
  const step = `step ${state.step.toLocaleString("en")}`;
  byId("step").textContent = state.halt ? `${step} · ${HALT_LABELS[state.halt]}` : step;

  if (state.halt === "large" && before?.halt !== "large") {
    const size = `${state.population.toLocaleString("en")} cells`;
    const message = `With ${size}, the run is at the editor's limit. hepta run goes further.`;
    toast(message, { isProblem: true });
  }
}

export function setUpTime(theDisc) {
  disc = theDisc;
  byId("rewind").onclick = rewind;
  byId("back").onclick = () => stepBy(-1);
  byId("forward").onclick = () => stepBy(1);
  byId("play").onclick = togglePlay;
  byId("follow").onchange = () => seek((now) => now);
  byId("scrub").oninput = (event) => {
    pause();
    scrubTo(Number(event.target.value));
  };
  onState(showStep);
}
