// The dialog in which an author says what should happen: this goes in here, that comes out there.

import { openCommandDialog, openDialog } from "../controls/dialogs.js";
import { element } from "../controls/dom.js";
import { field, parameterField } from "../controls/fields.js";
import { toast } from "../controls/messages.js";
import { tools } from "../plane/tools.js";
import { slowQuery } from "../server/busy.js";
import { query } from "../server/requests.js";
import { attempt, latest, store } from "../server/store.js";

const NOTHING = "nothing";
const AS_BEFORE = "as before";

/** The fields that depend on the gadget. Each is named `part.name`, as in `enter.left`. */
class GadgetFields {
  node = element("div");
  #start = element("div");
  #ports = element("div", { class: "columns" });
  #end = element("div");
  #said;
  #gadget;

  /** `said` is what the scenario says so far. */
  constructor(said) {
    this.#said = said;
    this.node.append(this.#start, this.#ports, this.#end);
    this.#start.onchange = () => this.#showPorts();
  }

  show(gadget) {
    this.#gadget = gadget;
    const { name, parameters } = gadget;
    if (name !== this.#said.gadget) this.#said = emptyScenario(name);
    const { arguments: start, after } = this.#said;
    const before = parameters.map((each) =>
      parameterField(each, `arguments.${each.name}`, start[each.name], `${each.name} at first`),
    );
    const afterwards = parameters.map((each) => endField(each, after[each.name]));
    this.#start.replaceChildren(...before);
    this.#end.replaceChildren(...afterwards);
    this.#ports.replaceChildren();
    return this.#showPorts();
  }

  /** Returns the values of one part's fields, less those that say nothing. */
  valuesOf(part) {
    const values = {};
    for (const { name, value } of this.node.querySelectorAll(`[name^="${part}."]`)) {
      const saysNothing = part !== "arguments" && ["", NOTHING, AS_BEFORE].includes(value);
      if (!saysNothing) values[name.slice(part.length + 1)] = value;
    }
    return values;
  }

  /** Shows the ports again, as a parameter can change which there are. */
  #showPorts = latest(async () => {
    if (this.#ports.hasChildNodes()) {
      this.#said = { ...this.#said, enter: this.valuesOf("enter"), leave: this.valuesOf("leave") };
    }
    const asked = { gadget: this.#gadget.name, arguments: this.valuesOf("arguments") };
    const { inputs, outputs } = await slowQuery("Building the gadget…", "inputs", asked);
    if (asked.gadget !== this.#gadget.name) return;
    const column = (part, words, ports) => {
      const fields = Object.entries(ports).map(([port, colours]) => {
        const said = this.#said[part][port] ?? NOTHING;
        const choices = [...new Set([NOTHING, ...colours, said])];
        return field(`${words} ${port}`, `${part}.${port}`, said, choices);
      });
      return element("div", {}, fields);
    };
    this.#ports.replaceChildren(
      column("enter", "Goes in at", inputs),
      column("leave", "Comes out at", outputs),
    );
  });
}

function endField({ name, choices }, value) {
  const label = `${name} afterwards`;
  if (choices) return field(label, `after.${name}`, value ?? AS_BEFORE, [AS_BEFORE, ...choices]);
  const typed = field(label, `after.${name}`, value);
  typed.querySelector("input").placeholder = AS_BEFORE;
  return typed;
}

function emptyScenario(gadget) {
  return { name: "", gadget, arguments: {}, enter: {}, leave: {}, after: {} };
}

/** Opens the dialog on what a scenario has `said`. `was` is its name, unless it is new. */
async function describeScenario(said, was = "") {
  const { gadgets } = await query("gadgets");
  if (gadgets.length === 0) {
    toast("First draw a gadget, mark its ports, and save it under Gadgets.");
    return;
  }
  const names = gadgets.map(({ name }) => name);
  const gadgetField = field("Gadget", "gadget", said.gadget, names);
  const fields = new GadgetFields(said);
  const showGadget = () => fields.show(gadgets[gadgetField.querySelector("select").selectedIndex]);
  gadgetField.onchange = showGadget;
  await showGadget();

  const body = [field("Name", "name", said.name), gadgetField, fields.node];
  const run = ({ name, gadget }) => {
    const parts = ["arguments", "enter", "leave", "after"];
    const values = Object.fromEntries(parts.map((part) => [part, fields.valuesOf(part)]));
    return attempt("describe_scenario", { name, gadget, was, ...values });
  };
  const actions = [{ name: was ? "Change" : "Add", run }];
  openDialog({ title: "What should happen", body, actions });
}

/** Suggests the first scenario of a rule set: that a locomotive passes through its gadget. */
async function firstScenario({ gadget, arguments: settings }) {
  const asked = { gadget, arguments: settings };
  const { inputs, outputs } = await slowQuery("Building the gadget…", "inputs", asked);
  const [waysIn, waysOut] = [inputs, outputs].map(Object.keys);
  if (waysIn.length !== 1 || waysOut.length !== 1) return emptyScenario(gadget);
  const [colour] = inputs[waysIn[0]];
  return {
    ...emptyScenario(gadget),
    name: `${colour} passes through ${gadget}`,
    enter: { [waysIn[0]]: colour },
    leave: { [waysOut[0]]: colour },
  };
}

export async function newScenario() {
  const isFirst = tools.gadget && store.state.counts.scenarios === 0;
  const said = isFirst ? await firstScenario(tools.gadget) : emptyScenario(tools.gadget?.gadget);
  await describeScenario(said);
}

/** Opens a scenario's dialog. One that lists cells can only be renamed there. */
export async function editScenario(was) {
  const said = await query("scenario", { name: was });
  if (said.gadget) {
    await describeScenario(said, was);
    return;
  }
  const note = "To replace its cells, save a run as a scenario under the same name.";
  const body = [field("Name", "name", was), element("small", {}, note)];
  openCommandDialog("Rename the scenario", body, "Rename", "rename_scenario", { was });
}
