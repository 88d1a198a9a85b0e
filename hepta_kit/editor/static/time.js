// Stepping, playing and scrubbing.
import { byId, toast } from "./dom.js";
import { command, latest, onState, store } from "./store.js";

const HALTS = { missing: "no rule", quiet: "still", large: "too large" };
let disc;
let playing = null;

async function seek(step) {
  const follow = byId("follow").checked;
  const state = await command("seek", () => ({ step: step(store.state.step), follow }));
  if (follow) disc.glide();
  return state;
}

export const stepBy = (steps) => (stop(), seek((now) => now + steps));

export const rewind = () => (stop(), scrubTo(0));

const scrubTo = latest(async (step) => {
  // The server hands back after a moment, so a long way takes several requests.
  for (let last = -1; store.state.step !== step && store.state.step !== last;) {
    last = store.state.step;
    await seek(() => step);
  }
});

export function stop() {
  playing = null;
  byId("play").textContent = "Play";
}

export async function togglePlay() {
  if (playing) return stop();
  const thisRun = (playing = {});
  byId("play").textContent = "Pause";
  while (playing === thisRun) {
    const speed = Number(byId("speed").value);
    const stride = Math.ceil(speed / 20);
    const pause = new Promise((resolve) => setTimeout(resolve, (1000 * stride) / speed));
    const state = await seek((now) => now + stride);
    if (!state || state.halt) stop();
    await pause;
  }
}

export function setUpTime(theDisc) {
  disc = theDisc;
  byId("rewind").onclick = rewind;
  byId("back").onclick = () => stepBy(-1);
  byId("forward").onclick = () => stepBy(1);
  byId("play").onclick = togglePlay;
  byId("follow").onchange = () => seek((now) => now);
  byId("scrub").oninput = (event) => (stop(), scrubTo(Number(event.target.value)));
  onState((state, before) => {
    const scrub = byId("scrub");
    if (!scrub.matches(":active"))
      Object.assign(scrub, { max: state.known + (state.halt ? 0 : 10), value: state.step });
    byId("step").textContent =
      `step ${state.step.toLocaleString("en")}${state.halt ? ` · ${HALTS[state.halt]}` : ""}`;
    if (state.halt === "large" && before?.halt !== "large") {
      toast(
        `The run stops here: with ${state.population.toLocaleString("en")} cells, it is at the editor's limit. hepta run goes further.`,
        true,
      );
    }
  });
}
