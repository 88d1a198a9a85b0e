// The Machines tab: a register program, its registers, and how far the cells have got with it.

import { askToSend } from "../controls/dialogs.js";
import { byId, element, field, RowList, valuesOf } from "../controls/dom.js";
import { EditForm, onTyping, withTypingSent } from "../controls/forms.js";
import { onTab } from "../controls/tabs.js";
import { chooseUnit, pause, play } from "../plane/playback.js";
import { slowQuery } from "../server/busy.js";
import { attempt, command, latest, onRules, onState, openScene, store } from "../server/store.js";

const FEWEST_LINES = 5;
const MILLISECONDS_BEFORE_READING = 400;

const textArea = byId("program-form").elements.program;
let examples = {};
let typingTimer;

const programForm = new EditForm(byId("program-form"), { command: "set_program" });

class RegisterRow {
  #now = element("output");

  constructor(name) {
    const attributes = { name, value: 0, inputmode: "numeric", autocomplete: "off" };
    const start = element("input", { ...attributes, "aria-label": `${name} starts at` });
    this.#now.ariaLabel = `${name} in the cells`;
    const cells = [start, this.#now].map((content) => element("td", {}, content));
    this.node = element("tr", {}, element("th", { scope: "row" }, name), cells);
  }

  show({ value }) {
    this.#now.textContent = value?.toLocaleString("en") ?? "–";
  }
}

const registerRows = new RowList(
  byId("registers").tBodies[0],
  (register) => register.name,
  (name) => new RegisterRow(name),
);

function showCurrentLine() {
  const { machine, halt } = store.state;
  const line = machine?.program === textArea.value ? machine.line : null;
  const marker = byId("current-line");
  const hasMoved = marker.dataset.line !== String(line);
  marker.hidden = line === null;
  marker.dataset.line = line;
  marker.style.setProperty("--line-number", line);
  const rows = Math.max(textArea.value.split("\n").length, FEWEST_LINES);
  if (textArea.rows !== rows) textArea.rows = rows;
  if (line !== null && hasMoved) {
    const sheet = byId("program-sheet");
    sheet.scrollTop = marker.offsetTop - sheet.clientHeight / 2;
  }

  let words = "";
  if (machine?.line) {
    const code = machine.program.split(/\r\n|\r|\n/)[machine.line - 1];
    words = `${halt === "quiet" ? "Halted at" : "At"} line ${machine.line}: ${code.replace(/\s+/g, " ")}`;
  } else if (machine) {
    words = "Past the last line";
  }
  byId("instruction").textContent = words;
}

function showProgram({ program, machine }, before) {
  if (program.text !== before?.program.text) {
    programForm.show({ program: program.text });
    byId("program-problem").textContent = program.problem;
    showExampleName();
  }
  const values = machine?.program === program.text ? machine.registers : {};
  // While a line is half typed the program has no registers, but their values should be kept.
  if (!program.problem) {
    registerRows.show(program.registers.map((name) => ({ name, value: values[name] })));
  }
  byId("registers").hidden = byId("registers").tBodies[0].rows.length === 0;
  showCurrentLine();
}

function showExampleName() {
  const name = Object.keys(examples).find((each) => examples[each] === store.state.program.text);
  byId("example").value = name ?? "";
}

/** Fills a list with `[value, text]` pairs, and keeps what was chosen in it. */
function offer(id, choices) {
  const chosen = byId(id).value;
  const options = choices.map(([value, text, title]) =>
    element("option", { value, title, selected: value === chosen }, text),
  );
  byId(id).replaceChildren(...options);
}

const showChoices = latest(async () => {
  if (byId("machines").hidden || !store.state) return;
  const choices = await slowQuery("Loading the rule sets…", "machine_choices");
  const plain = (names) => names.map((name) => [name, name]);
  examples = choices.programs;
  offer("example", [["", "Type a program, or pick one…"], ...plain(Object.keys(examples))]);
  const own = choices.canUseOwn ? [["", "this one"]] : [];
  offer("machine-rules", [...own, ...plain(choices.ruleSets)]);
  const styles = choices.styles.map(({ name, summary }) => [name, name, summary]);
  offer("machine-style", [["", "the rule set's own"], ...styles]);
  showExampleName();
});

function runMachine(event) {
  event.preventDefault();
  withTypingSent(async () => {
    pause();
    const state = await openScene("the machine", "open_machine", () => ({
      values: valuesOf(byId("machine-form")),
      rule_set: byId("machine-rules").value,
      style: byId("machine-style").value,
    }));
    if (!state) return;
    chooseUnit("gadget");
    play();
  });
}

async function saveProgram() {
  const send = ({ name }, overwrite) => attempt("save_program", { name, overwrite });
  askToSend("Save the program", field("File name", "name", "program.txt"), "Save", send);
}

export function setUpMachines() {
  byId("program-problem").before(programForm.problem);
  textArea.addEventListener("input", () => {
    clearTimeout(typingTimer);
    typingTimer = setTimeout(() => programForm.send(), MILLISECONDS_BEFORE_READING);
  });
  byId("example").onchange = ({ target: { value } }) => {
    if (value) withTypingSent(() => command("set_program", { program: examples[value] }));
  };
  byId("save-program").onclick = () => withTypingSent(saveProgram);
  byId("machine-form").onsubmit = runMachine;
  onTab(showChoices);
  onRules(({ tiling }) => {
    byId("run-machine").disabled = !tiling.hasLayouts;
    showChoices();
  });
  onState(showProgram);
  onTyping(showCurrentLine);
}
