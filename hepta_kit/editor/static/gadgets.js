// The Gadgets tab: choosing a gadget, to stamp it or to send a locomotive into it.
import { byId, element, field, isSameData, valuesOf } from "./dom.js";
import { swatch } from "./pictures.js";
import { query } from "./server.js";
import { latest, onRules, openScene } from "./store.js";
import { pause } from "./time.js";
import { chooseTool, tools } from "./tools.js";

let gadgets = [];
// The gadget whose parameters are showing.
let chosen = null;

const showGadgets = latest(async () => {
  const answer = await query("gadgets");
  if (!isSameData(answer.gadgets, gadgets)) {
    gadgets = answer.gadgets;
    const options = gadgets.map(({ name }) =>
      element("option", { selected: name === chosen?.name }, name),
    );
    byId("gadget").replaceChildren(...options);
  }
  byId("no-gadgets").hidden = gadgets.length > 0;
  byId("some-gadgets").hidden = gadgets.length === 0;
  showChosenGadget();
});

function showChosenGadget() {
  const gadget = gadgets[byId("gadget").selectedIndex] ?? null;
  // The fields stay as they are through other edits, with what has been typed in them.
  if (!isSameData(gadget, chosen)) {
    chosen = gadget;
    const fields = (gadget?.parameters ?? []).map(parameterField);
    byId("gadget-summary").textContent = gadget?.summary ?? "";
    byId("gadget-parameters").replaceChildren(...fields);
    byId("gadget-inputs").replaceChildren();
  }
  takeArguments();
}

function parameterField(parameter) {
  const label = field(parameter.name, parameter.name, parameter.default, parameter.choices);
  label.className = "bar";
  return label;
}

function takeArguments() {
  tools.gadget = chosen && { gadget: chosen.name, arguments: valuesOf(byId("gadget-parameters")) };
  showInputs();
}

const showInputs = latest(async () => {
  const asked = tools.gadget;
  if (!asked) return;
  const { inputs } = await query("inputs", asked);
  if (asked !== tools.gadget) return;
  const rows = Object.entries(inputs).map(([port, colours]) => inputRow(port, colours));
  if (rows.length > 0) rows.unshift(element("h2", {}, "Send a locomotive in"));
  const fresh = element("div", {}, rows);
  // Leaving a field to click a button gets us here, and replacing that button would lose the click.
  const place = byId("gadget-inputs");
  if (!fresh.isEqualNode(place.firstChild)) place.replaceChildren(fresh);
});

function inputRow(port, colours) {
  const buttons = [...colours].map((colour) =>
    element(
      "button",
      { "aria-label": `Send ${colour} into ${port}`, onclick: () => send(port, colour) },
      swatch(colour),
    ),
  );
  return element("div", { class: "bar" }, port, element("span", { class: "choices" }, buttons));
}

function send(port, colour) {
  pause();
  openScene(tools.gadget.gadget, "send", { ...tools.gadget, port, colour });
}

export function setUpGadgets() {
  byId("gadget").onchange = showChosenGadget;
  byId("gadget-parameters").onchange = takeArguments;
  byId("gadget-parameters").onsubmit = (event) => event.preventDefault();
  byId("gadget-stamp").onclick = () => chooseTool("stamp");
  onRules(showGadgets);
}
