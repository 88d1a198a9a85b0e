// The Gadgets tab: choosing a gadget to stamp, try, edit, rename or delete, and saving a new one.

import { offerParts, openWiring } from "../circuits/circuits.js";
import { commandWithConsent, openCommandDialog } from "../controls/dialogs.js";
import { byId, element, isSameData } from "../controls/dom.js";
import { Complaint, field, parameterField, valuesOf } from "../controls/fields.js";
import { inputRows } from "../controls/pictures.js";
import { showSurface } from "../controls/surface.js";
import { pause } from "../plane/playback.js";
import { chooseTool, tools } from "../plane/tools.js";
import { slowQuery } from "../server/busy.js";
import { query } from "../server/requests.js";
import { latest, onRules, openScene, store } from "../server/store.js";

let gadgets = [];
// The gadget whose parameters are showing.
let chosen = null;
const complaint = new Complaint(byId("gadget-parameters"));

const showGadgets = latest(async () => {
  const answer = await query("gadgets");
  if (!isSameData(answer.gadgets, gadgets)) {
    const names = answer.gadgets.map(({ name }) => name);
    const added = names.filter((name) => !gadgets.some((old) => old.name === name));
    const wanted = added.length === 1 ? added[0] : chosen?.name;
    gadgets = answer.gadgets;
    const options = names.map((name) => element("option", { selected: name === wanted }, name));
    byId("gadget").replaceChildren(...options);
    offerParts(names);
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
    const fields = (gadget?.parameters ?? []).map((parameter) => parameterField(parameter));
    byId("gadget-summary").textContent = gadget?.summary ?? "";
    byId("gadget-parameters").replaceChildren(...fields);
    byId("gadget-inputs").replaceChildren();
  }
  takeArguments();
}

function takeArguments() {
  tools.gadget = chosen && { gadget: chosen.name, arguments: valuesOf(byId("gadget-parameters")) };
  showInputs();
}

const showInputs = latest(async () => {
  const asked = tools.gadget;
  if (!asked) return;
  const answer = await slowQuery("Building the gadget…", "inputs", asked).catch((error) => error);
  // The gadget may have been renamed or deleted meanwhile.
  if (asked !== tools.gadget) return;
  complaint.clear();
  if (answer instanceof Error) {
    complaint.show(answer);
    byId("gadget-inputs").replaceChildren();
    return;
  }
  const rows = inputRows(Object.entries(answer.inputs), "Send", send);
  if (rows.length > 0) rows.unshift(element("h2", {}, "Send a locomotive in"));
  const fresh = element("div", {}, rows);
  // Leaving a field to click a button gets us here, and replacing that button would lose the click.
  const place = byId("gadget-inputs");
  if (!fresh.isEqualNode(place.firstChild)) place.replaceChildren(fresh);
});

function send(port, colour) {
  pause();
  openScene(tools.gadget.gadget, "send", { ...tools.gadget, port, colour });
}

function edit() {
  pause();
  if (chosen.isCircuit) openWiring("open_wiring", tools.gadget);
  else openScene(chosen.name, "open_gadget", tools.gadget);
}

function rename() {
  const was = chosen.name;
  const body = field("Name", "name", was);
  openCommandDialog("Rename the gadget", body, "Rename", "rename_gadget", { was });
}

export function saveGadget() {
  showSurface("plane");
  const { ports, drawnAs, counts } = store.state;
  const isFirstWire = counts.gadgets === 0 && ports.length === 2;
  const { name, parameter, value } = drawnAs ?? { name: isFirstWire ? "wire" : "" };
  const portNames = ports.map((port) => port.name).join(", ") || "none";
  const note = "For a gadget with a parameter, draw and save it once for each value.";
  const body = [
    element("p", { class: "quiet" }, `Its cell 0 is the middle of the view. Ports: ${portNames}.`),
    field("Name", "name", name),
    element(
      "div",
      { class: "columns" },
      field("Parameter, if any", "parameter", parameter),
      field("Its value here", "value", value),
    ),
    element("small", {}, note),
  ];
  openCommandDialog("Save the drawing as a gadget", body, "Add", "save_gadget");
}

export function setUpGadgets() {
  byId("gadget").onchange = showChosenGadget;
  byId("gadget-parameters").onchange = takeArguments;
  byId("gadget-parameters").onsubmit = (event) => event.preventDefault();
  byId("gadget-stamp").onclick = () => chooseTool("stamp");
  byId("gadget-edit").onclick = edit;
  byId("gadget-rename").onclick = rename;
  byId("gadget-remove").onclick = () =>
    commandWithConsent("remove_gadget", { name: chosen.name }, "Delete them");
  byId("gadget-save").onclick = saveGadget;
  byId("save-gadget").onclick = saveGadget;
  onRules(showGadgets);
}
