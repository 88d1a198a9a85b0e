// The Circuits tab: placing gadgets on the board, their settings, and trying and saving the whole.

import { commandWithConsent, openCommandDialog } from "../controls/dialogs.js";
import { byId, element, isSameData, RowList } from "../controls/dom.js";
import { field, offer, parameterField, valuesOf } from "../controls/fields.js";
import { EditForm, replaceForms } from "../controls/forms.js";
import { iconButton } from "../controls/icons.js";
import { inputRows } from "../controls/pictures.js";
import { isBoardShowing, onSurface, showSurface } from "../controls/surface.js";
import { onTab, showTab } from "../controls/tabs.js";
import { pause, play } from "../plane/playback.js";
import { slowQuery } from "../server/busy.js";
import { command, latest, onState, openScene, store } from "../server/store.js";
import { board, drawBoard, selectBox } from "./board.js";

const DELAYS = ["no delay", "delay", ...[2, 3, 4, 5, 6, 7, 8, 9].map((rank) => `delay ${rank}`)];

/** What the settings panel was made from. It is made again only if that changes. */
let panelSource = null;

/** Shows the board if there is a circuit on it and its tab is open, and otherwise the plane. */
function chooseSurface() {
  showSurface(board.wiring && !byId("circuits").hidden ? "board" : "plane");
}

/** Puts a circuit on the board, in the place of any that is there. */
export async function openWiring(name, body) {
  showTab("circuits");
  await commandWithConsent(name, body, "Discard it");
}

// The settings of the selected box.

function nameForm(box) {
  const form = element("form", {}, field("Name", "name"));
  const editor = new EditForm(form, {
    command: "rename_box",
    body: ({ name }) => ({ box: box.id, name }),
    reload: reloadBoxPanel,
  });
  editor.show({ name: box.name });
  return form;
}

function coloursForm({ name, colours }) {
  const form = element("form", {}, field("Takes", "colours"));
  const body = (values) => ({ port: name, ...values });
  const editor = new EditForm(form, { command: "set_input_colours", body, reload: reloadBoxPanel });
  editor.show({ colours });
  return form;
}

/** Makes the fields of one argument: a fixed value, or a value for each of a parameter's. */
function settingFields(part, setting) {
  const { name, value, follows, values } = setting;
  const { parameters } = board.wiring;
  const follow = (parameter, given) =>
    command("let_argument_follow", { part, name, parameter, values: given });
  const fix = (given) => command("set_part_argument", { part, name, value: given });

  const labels = Object.keys(parameters).map((parameter) => `by ${parameter}`);
  const mode = field(`${name} is`, "mode", follows ? `by ${follows}` : "fixed", [
    "fixed",
    ...labels,
  ]);
  mode.onchange = ({ target }) => {
    const [parameter, choices] = Object.entries(parameters)[target.selectedIndex - 1] ?? [];
    if (parameter) follow(parameter, Object.fromEntries(choices.map((each) => [each, value])));
    else fix(value);
  };

  const fields = follows
    ? Object.entries(values).map(([choice, given]) =>
        parameterField(setting, choice, given, `${name} when ${choice}`),
      )
    : [parameterField(setting, name, value)];
  const form = element("form", {}, fields);
  new EditForm(form, {
    reload: reloadBoxPanel,
    command: follows ? "let_argument_follow" : "set_part_argument",
    body: (typed) =>
      follows
        ? { part, name, parameter: follows, values: typed }
        : { part, name, value: typed[name] },
  });
  return [labels.length > 0 && mode, form];
}

function showBoxPanel() {
  const box = board.wiring?.boxes.find(({ id }) => id === board.selected);
  const source = box && [box.id, box.colours, box.settings, board.wiring.parameters];
  if (isSameData(source, panelSource)) return;
  panelSource = source;
  const remove = () => command("remove_box", { box: box.id });
  const content = box && [
    element(
      "div",
      { class: "bar" },
      element("strong", {}, box.gadget ?? "A port of the circuit"),
      element("button", { "aria-label": `Remove ${box.name}`, onclick: remove }, "Remove"),
    ),
    nameForm(box),
    box.colours !== null && coloursForm(box),
    ...box.settings.flatMap((setting) => settingFields(box.id, setting)),
  ];
  replaceForms(byId("box-panel"), (content || []).filter(Boolean));
}

/** Makes the panel afresh, as the server may have kept another spelling of what was typed. */
function reloadBoxPanel() {
  panelSource = null;
  return showWiring();
}

// The wires, the parameters and the faults.

class WireRow {
  #text = element("span", { class: "spring" });
  #delay;
  #wire;

  constructor(source) {
    const onchange = () =>
      command("join_ports", { ...this.#wire, delay: this.#delay.selectedIndex });
    const options = DELAYS.map((text) => element("option", {}, text));
    this.#delay = element("select", { "aria-label": `Delay after ${source}`, onchange }, options);
    const cut = iconButton("remove", `Cut the wire from ${source}`, () =>
      command("cut_wire", { source }),
    );
    this.node = element("div", { class: "bar tight" }, this.#text, this.#delay, cut);
  }

  show(wire) {
    this.#wire = wire;
    this.#text.textContent = `${wire.source} → ${wire.target}`;
    this.#delay.selectedIndex = wire.delay;
  }
}

const wireRows = new RowList(
  byId("wire-list"),
  (wire) => wire.source,
  (source) => new WireRow(source),
);

function askForParameter(name = "", values = []) {
  const note = "A part's setting can then follow it. The first value is the default.";
  const body = [
    field("Name", "name", name),
    field("Values", "values", values.join(", ")),
    element("small", {}, note),
  ];
  openCommandDialog("Parameter", body, "Set", "set_circuit_parameter", { was: name });
}

function showParameters(parameters) {
  const entries = Object.entries(parameters);
  const rows = entries.map(([name, values]) => {
    const remove = () => command("remove_circuit_parameter", { name });
    return element(
      "div",
      { class: "bar tight" },
      element("span", { class: "spring" }, `${name}: ${values.join(", ")}`),
      iconButton("edit", `Edit the parameter ${name}`, () => askForParameter(name, values)),
      iconButton("remove", `Remove the parameter ${name}`, remove),
    );
  });
  byId("circuit-parameters").replaceChildren(...rows);
  const fields = entries.map(([name, values]) => field(name, name, values[0], values));
  byId("wiring-arguments").replaceChildren(...fields);
}

const showFaults = latest(async () => {
  const asked = store.state.wiring;
  const { faults } = await slowQuery("Looking for races…", "wiring_faults");
  if (asked !== store.state.wiring || !board.wiring) return;
  const { looseEnds, wires } = board.wiring;
  const lines = faults.map(({ message }) => element("p", { class: "clash problem" }, message));
  if (faults.length === 0 && wires.length > 0) {
    lines.push(element("p", { class: "passed" }, "No colour error and no race."));
  }
  if (looseEnds.length > 0)
    lines.push(element("small", {}, `No wire yet: ${looseEnds.join(", ")}.`));
  byId("wiring-faults").replaceChildren(...lines);
  board.blamed = faults.map(({ box }) => box);
  drawBoard();
});

async function tryWiring(port, colour) {
  pause();
  const body = { port, colour, arguments: valuesOf(byId("wiring-arguments")) };
  if (await openScene("the circuit", "try_wiring", body)) play();
}

function asDrawn(wiring) {
  return wiring && [wiring.boxes, wiring.wires, wiring.parameters];
}

const showWiring = latest(async () => {
  const before = board.wiring;
  const { wiring } = await slowQuery("Building the parts…", "wiring");
  board.wiring = wiring;
  byId("no-wiring").hidden = wiring !== null;
  byId("some-wiring").hidden = wiring === null;
  // An edit of the circuit, or its undoing, must be seen.
  if (!isSameData(asDrawn(wiring), asDrawn(before))) chooseSurface();
  drawBoard();
  if (!wiring) {
    showBoxPanel();
    return;
  }
  const ids = wiring.boxes.map(({ id }) => id);
  const added = before ? ids.filter((id) => !before.boxes.some((old) => old.id === id)) : [];
  // A box that has just been placed or renamed is the one to go on with.
  selectBox(added.length === 1 ? added[0] : board.selected);
  wireRows.show(wiring.wires);
  byId("sequential").checked = wiring.sequential;
  if (!isSameData(wiring.parameters, before?.parameters)) showParameters(wiring.parameters);
  const inputs = (each) =>
    each?.boxes.filter(({ colours }) => colours).map((box) => [box.name, box.colours]);
  if (!isSameData(inputs(wiring), inputs(before))) {
    byId("wiring-inputs").replaceChildren(...inputRows(inputs(wiring), "Try", tryWiring));
  }
  showFaults();
});

function saveWiring() {
  const deadEnds = board.wiring.looseEnds.filter((end) => end.includes("."));
  const note =
    deadEnds.length > 0 && element("small", {}, `These become dead ends: ${deadEnds.join(", ")}.`);
  const body = [field("Name", "name", board.wiring.name), note];
  openCommandDialog("Save the circuit as a gadget", body, "Add", "save_wiring");
}

/** Offers some gadgets for placing. */
export function offerParts(names) {
  offer(
    byId("part-gadget"),
    names.map((name) => [name]),
  );
}

async function claimSequential({ target: box }) {
  if (!(await command("set_sequential", { is_claimed: box.checked }))) box.checked = !box.checked;
}

export function setUpCircuits() {
  board.onSelect = showBoxPanel;
  byId("new-wiring").onclick = () => openWiring("new_wiring", {});
  byId("close-wiring").onclick = () => openWiring("close_wiring", {});
  byId("add-part").onclick = () => command("add_part", { gadget: byId("part-gadget").value });
  byId("add-input").onclick = () => command("add_circuit_port", { direction: "in" });
  byId("add-output").onclick = () => command("add_circuit_port", { direction: "out" });
  byId("add-parameter").onclick = () => askForParameter();
  byId("tidy").onclick = () => command("tidy_wiring");
  byId("save-wiring").onclick = saveWiring;
  byId("show-board").onclick = chooseSurface;
  byId("sequential").onchange = claimSequential;
  addEventListener("resize", drawBoard);
  onTab(chooseSurface);
  onSurface(() => {
    byId("show-board").hidden = isBoardShowing();
    drawBoard();
  });
  onState((state, before) => {
    if (state.wiring !== before?.wiring || state.revision !== before?.revision) showWiring();
  });
}
