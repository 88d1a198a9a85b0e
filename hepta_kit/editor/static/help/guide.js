// The bar that shows a newcomer where to start. In a new rule set, it says what comes next.
import { byId, element, isSameData } from "../controls/dom.js";
import { report } from "../controls/messages.js";
import { showTab } from "../controls/tabs.js";
import { saveGadget } from "../gadgets/gadgets.js";
import { newScenario } from "../gadgets/scenario_dialog.js";
import { search } from "../rules/search.js";
import { onState, store } from "../server/store.js";

function goTo(tab, selector) {
  return () => {
    showTab(tab);
    document.querySelector(selector)?.focus();
  };
}

/** The steps of making an automaton. Each is due until its `isDone`. */
const STEPS = [
  {
    isDone: ({ states }) => states.length > 1,
    text: "Add the states that a cell can be in.",
    actions: [["Add states", goTo("states", "#new-state input")]],
  },
  {
    isDone: ({ track, counts }) => track || counts.rules > 0,
    text: "Say which states make a track and a signal, or just paint and run.",
    actions: [["Describe the track", goTo("states", "#track-style input")]],
  },
  {
    isDone: ({ track, counts }) => counts.gadgets > 0 || counts.scenarios > 0 || !track,
    text: "Lay a track with the Track tool, and mark its ends with Port.",
    actions: [["Save it as a gadget", saveGadget]],
  },
  {
    isDone: ({ track, counts }) => counts.scenarios > 0 || !track,
    text: "Say what goes into the gadget, and what must come out.",
    actions: [["Add a scenario", () => newScenario().catch(report)]],
  },
  {
    isDone: ({ counts }) => counts.rules > 0,
    text: "Write some rules, or have them found.",
    actions: [["Search for them", search]],
  },
];

/** What there is to try in a rule set that has rules. */
function tour({ counts, tiling }) {
  const actions = [
    counts.scenarios > 0 && ["Watch a scenario", watchScenario],
    counts.gadgets > 0 && tiling.hasLayouts && ["Wire a circuit", goTo("circuits", "#new-wiring")],
    tiling.hasLayouts && ["Run a machine", goTo("machines", "#example")],
    ["Try a random fill", goTo("explore", "#fill button")],
  ];
  return { title: "Start here:", text: "", actions: actions.filter(Boolean) };
}

function watchScenario() {
  showTab("scenarios");
  document.querySelector(".scenario")?.dispatchEvent(new CustomEvent("watch"));
}

let shown = null;

function showGuide() {
  const { state } = store;
  const due = STEPS.findIndex((step) => !step.isDone(state));
  const guide =
    due < 0 ? tour(state) : { title: `Step ${due + 1} of ${STEPS.length}`, ...STEPS[due] };
  byId("guide").hidden = localStorage.getItem("guide") === "hidden";
  if (isSameData(guide, shown)) return;
  shown = guide;
  const buttons = guide.actions.map(([name, onclick]) => element("button", { onclick }, name));
  byId("guide-title").textContent = guide.title;
  byId("guide-text").textContent = guide.text;
  byId("guide-actions").replaceChildren(...buttons);
}

export function revealGuide() {
  localStorage.removeItem("guide");
  showGuide();
}

export function setUpGuide() {
  byId("close-guide").onclick = () => {
    localStorage.setItem("guide", "hidden");
    showGuide();
  };
  onState(showGuide);
}
