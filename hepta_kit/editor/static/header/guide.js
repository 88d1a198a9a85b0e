// The bar that shows a newcomer where to start. In a new rule set, it says what comes next.
import { byId, element, isSameData } from "../controls/dom.js";
import { report } from "../controls/messages.js";
import { preference, setPreference } from "../controls/preferences.js";
import { showTab } from "../controls/tabs.js";
import { saveGadget } from "../gadgets/gadgets.js";
import { newScenario } from "../gadgets/scenario_dialog.js";
import { chooseTool } from "../plane/tools.js";
import { search } from "../rules/search.js";
import { attempt, onState, store } from "../server/store.js";

function goTo(tab, selector) {
  return () => {
    showTab(tab);
    document.querySelector(selector)?.focus();
  };
}

/** Adds the states of a track and of a signal on it, and takes up the Track tool. */
async function startWire() {
  await attempt("start_wire");
  chooseTool("track");
}

function hasGadget({ track, counts }) {
  return counts.gadgets > 0 || counts.scenarios > 0 || !track;
}

/** The steps of making an automaton. Each is due until its `isDone`. */
const STEPS = [
  {
    isDone: ({ states }) => states.length > 1,
    text: "Choose the states that a cell can be in.",
    actions: [
      ["Start with a wire", startWire],
      ["Add states", goTo("states", "#new-state input")],
    ],
  },
  {
    isDone: ({ track, counts }) => track || counts.rules > 0,
    text: "Say which states make a track, or just paint and run.",
    actions: [["Describe the track", goTo("states", "#track-style input")]],
  },
  {
    isDone: (state) => hasGadget(state) || state.population > 0 || state.trackCells.length > 0,
    text: "With the Track tool, click two cells that are some way apart.",
    actions: [["Lay a track", () => chooseTool("track")]],
  },
  {
    isDone: (state) => hasGadget(state) || state.ports.length > 1,
    text: "With the Port tool, click each end of the track.",
    actions: [["Mark the ends", () => chooseTool("port")]],
  },
  {
    isDone: hasGadget,
    text: "A drawing with ports can be kept under a name.",
    actions: [["Save it as a gadget", saveGadget]],
  },
  {
    isDone: ({ track, counts }) => counts.scenarios > 0 || !track,
    text: "Say what goes into the gadget, and what must come out.",
    actions: [["Add a scenario", newScenario]],
  },
  {
    isDone: ({ counts }) => counts.rules > 0,
    text: "Write some rules, or have them found.",
    actions: [["Search for them", search]],
  },
];

/** Returns what there is to try in a rule set that has rules. */
function tour({ counts }) {
  const actions = [
    counts.scenarios > 0 && ["Watch a scenario", watchScenario],
    counts.gadgets > 0 && ["Wire a circuit", goTo("circuits", "#new-wiring")],
    ["Run a machine", goTo("machines", "#example")],
    ["Try a random fill", goTo("explore", "#fill button")],
  ];
  return { title: "Start here", text: "", actions: actions.filter(Boolean) };
}

function watchScenario() {
  showTab("scenarios");
  document.querySelector(".scenario")?.dispatchEvent(new CustomEvent("watch"));
}

function guideFor(state) {
  if (state.proposal) {
    return { title: "On trial", text: "Watch the answer, then accept or reject it.", actions: [] };
  }
  const due = STEPS.findIndex((step) => !step.isDone(state));
  return due < 0 ? tour(state) : { title: `Step ${due + 1} of ${STEPS.length}`, ...STEPS[due] };
}

function actionButton([name, action]) {
  const onclick = () => Promise.resolve(action()).catch(report);
  return element("button", { onclick }, name);
}

let shown = null;

function showGuide() {
  const guide = guideFor(store.state);
  byId("guide").hidden = preference("guide") === "hidden";
  if (isSameData(guide, shown)) return;
  shown = guide;
  byId("guide-title").textContent = guide.title;
  byId("guide-text").textContent = guide.text;
  byId("guide-actions").replaceChildren(...guide.actions.map(actionButton));
}

export function revealGuide() {
  setPreference("guide", "shown");
  showGuide();
}

export function setUpGuide() {
  byId("close-guide").onclick = () => {
    setPreference("guide", "hidden");
    showGuide();
  };
  onState(showGuide);
}
