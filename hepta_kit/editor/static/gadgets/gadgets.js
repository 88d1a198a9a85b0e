// The Gadgets tab: choosing a gadget to stamp, try, edit, rename or delete, and saving a new one.

import { offerParts, openWiring } from "../circuits/circuits.js";
import { askToSend, commandWithConsent } from "../controls/dialogs.js";
import { byId, element, field, isSameData, parameterField, valuesOf } from "../controls/dom.js";
import { inputRows } from "../controls/pictures.js";
import { pause } from "../plane/playback.js";
import { chooseTool, tools } from "../plane/tools.js";
import { slowQuery } from "../server/busy.js";
import { query } from "../server/requests.js";
import { attempt, latest, onRules, openScene, store } from "../server/store.js";

let gadgets = [];
// The gadget whose parameters are showing.
let chosen = null;
// What the drawing was last opened or saved as, which the dialog for saving it starts from.
let drawnAs = {};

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
  const answer = await slowQuery("Building the gadget…", "inputs", asked).catch((error) => {
    // The gadget may have been renamed or deleted meanwhile.
    if (asked === tools.gadget) throw error;
  });
  if (asked !== tools.gadget) return;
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

async function edit() {
  const asked = tools.gadget;
  if (chosen.isCircuit) {
    openWiring("open_wiring", asked);
    return;
  }
  const parameter = chosen.parameters.find(({ choices }) => choices)?.name;
  pause();
  if (!(await openScene(asked.gadget, "open_gadget", asked))) return;
  drawnAs = { name: asked.gadget, parameter, value: asked.arguments[parameter] };
}

function rename() {
  const was = chosen.name;
  const sendName = ({ name }) => attempt("rename_gadget", { was, name });
  askToSend("Rename the gadget", field("Name", "name", was), "Rename", sendName);
}

export function saveGadget() {
  const ports = store.state.ports.map((port) => port.name).join(", ") || "none";
  const note = "For a gadget with a parameter, draw and save it once for each value.";
  const body = [
    element("p", { class: "quiet" }, `Its cell 0 is the middle of the view. Ports: ${ports}.`),
    field("Name", "name", drawnAs.name),
    element(
      "div",
      { class: "columns" },
      field("Parameter, if any", "parameter", drawnAs.parameter),
      field("Its value here", "value", drawnAs.value),
    ),
    element("small", {}, note),
  ];
  askToSend("Save the drawing as a gadget", body, "Add", async (values, overwrite) => {
    await attempt("save_gadget", { ...values, overwrite });
    drawnAs = values;
  });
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
