// The Machines tab: a register program, its registers, and how far the cells have got with it.

import { openCommandDialog } from "../controls/dialogs.js";
import { byId, element, isSameData, RowList } from "../controls/dom.js";
import { Complaint, field, offer, valuesOf } from "../controls/fields.js";
import { EditForm, onTyping, withTypingSent } from "../controls/forms.js";
import { report, toast } from "../controls/messages.js";
import { onTab } from "../controls/tabs.js";
import { chooseUnit, pause, play } from "../plane/playback.js";
import { MILLISECONDS_BEFORE_SIGN, slowQuery } from "../server/busy.js";
import { query } from "../server/requests.js";
import { attemptScene, command, latest, onRules, onState, store } from "../server/store.js";

const FEWEST_LINES = 5;
// A pause in typing that is this long ends a thought, and the program is read.
const MILLISECONDS_BEFORE_READING = 400;

const textArea = byId("program-form").elements.program;
/** The example programs, and the rule sets and styles that a machine can have. */
let choices = null;
let typingTimer;
/** Whether the form is laying a machine out. What is typed in it meanwhile must stay. */
let isLayingOut = false;

const programForm = new EditForm(byId("program-form"), { command: "set_program" });
const complaint = new Complaint(byId("machine-form"));

class RegisterRow {
  #now = element("output");

  constructor(name) {
    const attributes = { name, value: 0, inputmode: "numeric", autocomplete: "off" };
    this.start = element("input", { ...attributes, "aria-label": `${name} starts at` });
    this.#now.ariaLabel = `${name} in the cells`;
    const cells = [this.start, this.#now].map((content) => element("td", {}, content));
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

/** The names in the table. They outlast a half-typed line, at which the program has none. */
let registerNames = [];

function settingsInForm() {
  const { elements } = byId("machine-form");
  const values = valuesOf(byId("machine-form"));
  return {
    values,
    rule_set: elements["machine-rules"].value,
    style: elements["machine-style"].value,
  };
}

/** Returns whether the form still describes the machine that is on the plane. */
function isFormOf({ program, values, ruleSet, style }) {
  const typed = settingsInForm();
  const hasSameStart = ([name, value]) => value === String(values[name] ?? 0);
  const isSameBuild = !choices || (typed.rule_set === ruleSet && typed.style === style);
  return (
    program === textArea.value && isSameBuild && Object.entries(typed.values).every(hasSameStart)
  );
}

function showMarker(line) {
  const marker = byId("current-line");
  const hasMoved = marker.dataset.line !== String(line);
  marker.hidden = line === null;
  marker.dataset.line = line;
  marker.style.setProperty("--line-number", line);
  if (line !== null && hasMoved) {
    const sheet = byId("program-sheet");
    sheet.scrollTop = marker.offsetTop - sheet.clientHeight / 2;
  }
}

function describeProgress({ program, line }) {
  if (!line) return "Past the last line";
  const code = program.split(/\r\n|\r|\n/)[line - 1].replace(/\s+/g, " ");
  return `${store.state.halt === "quiet" ? "Halted at" : "At"} line ${line}: ${code}`;
}

/** Shows how far the machine has got, but only beside the program and the values that it runs. */
function showProgress() {
  const { machine } = store.state;
  const shown = machine && isFormOf(machine) ? machine : null;
  const lines = textArea.value.split("\n");
  textArea.rows = Math.max(lines.length, FEWEST_LINES);
  // The sheet scrolls, and not the text area, so that the marker moves with its line.
  textArea.style.setProperty("--longest-line", Math.max(...lines.map((line) => line.length)));
  showMarker(shown?.line ?? null);
  registerRows.show(registerNames.map((name) => ({ name, value: shown?.registers[name] })));
  byId("registers").hidden = registerNames.length === 0;
  let words = "";
  if (shown) words = describeProgress(shown);
  else if (machine) words = "Changed since it was laid out.";
  byId("instruction").textContent = words;
}

/** Fills the form in from the machine on the plane, as after a reload or an undo. */
function showSettings() {
  const { machine } = store.state;
  if (!machine) return;
  for (const name of registerNames) registerRows.get(name).start.value = machine.values[name] ?? 0;
  byId("machine-rules").value = machine.ruleSet;
  offerStyles();
  byId("machine-style").value = machine.style;
  showProgress();
}

function showProgram({ program, machine, circuit }, before) {
  if (!isSameData(program, before?.program)) {
    complaint.clear();
    programForm.show({ program: program.text });
    byId("program-problem").textContent = program.problem;
    if (!program.problem) registerNames = program.registers;
    showExampleName();
  }
  showProgress();
  if (machine && !isLayingOut && circuit.number !== before?.circuit?.number) showSettings();
}

function showExampleName() {
  const examples = Object.entries(choices?.programs ?? {});
  const [name = ""] = examples.find(([, text]) => text === store.state.program.text) ?? [];
  byId("example").value = name;
}

function offerStyles() {
  if (!choices) return;
  const suitable = choices.stylesFor[byId("machine-rules").value] ?? [];
  const styles = choices.styles.filter(({ name }) => suitable.includes(name));
  const named = styles.map(({ name, summary }) => [name, name, summary]);
  offer(byId("machine-style"), [["", "the rule set's own"], ...named]);
}

const showChoices = latest(async () => {
  if (byId("machines").hidden || !store.state) return;
  const isFirstTime = choices === null;
  choices = await slowQuery("Loading the rule sets…", "machine_choices");
  const plain = (names) => names.map((name) => [name]);
  offer(byId("example"), [["", "Pick an example…"], ...plain(Object.keys(choices.programs))]);
  const own = choices.canUseOwn ? [["", "this one"]] : [];
  offer(byId("machine-rules"), [...own, ...plain(choices.ruleSets)]);
  const canRun = choices.canUseOwn || choices.ruleSets.length > 0;
  byId("no-register").hidden = canRun;
  byId("run-machine").disabled = !canRun;
  offerStyles();
  showExampleName();
  if (isFirstTime) showSettings();
});

async function runMachine() {
  pause();
  complaint.clear();
  isLayingOut = true;
  try {
    if (!(await attemptScene("the machine", "open_machine", settingsInForm))) return;
  } catch (refusal) {
    if (refusal.isCancelled) report(refusal);
    // A program's fault is written under the program already.
    else if (store.state.program.problem) textArea.focus();
    else complaint.show(refusal);
    return;
  } finally {
    isLayingOut = false;
  }
  chooseUnit("gadget");
  play();
}

async function saveProgram() {
  const name = field("File name", "name", store.state.programFile || "program.txt");
  openCommandDialog("Save the program", name, "Save", "save_program");
}

async function openProgram() {
  const { files } = await query("machine_choices");
  if (files.length === 0) toast("There is no program in this folder.");
  else
    openCommandDialog(
      "Open a program",
      field("File", "name", files[0], files),
      "Open",
      "open_program",
    );
}

async function sendProgram() {
  // A command waits for any slow work, and the editor may be stopped before that ends.
  const keep = () => query("keep_typing", { program: textArea.value }).catch(report);
  const timer = setTimeout(keep, MILLISECONDS_BEFORE_SIGN);
  await programForm.send();
  clearTimeout(timer);
}

export function setUpMachines() {
  textArea.addEventListener("input", () => {
    clearTimeout(typingTimer);
    typingTimer = setTimeout(sendProgram, MILLISECONDS_BEFORE_READING);
  });
  byId("example").onchange = ({ target: { value } }) => {
    if (value) withTypingSent(() => command("set_program", { program: choices.programs[value] }));
  };
  byId("open-program").onclick = () => withTypingSent(openProgram);
  byId("save-program").onclick = () => withTypingSent(saveProgram);
  byId("machine-rules").oninput = offerStyles;
  byId("machine-form").oninput = () => {
    complaint.clear();
    showProgress();
  };
  byId("machine-form").onsubmit = (event) => {
    event.preventDefault();
    withTypingSent(runMachine);
  };
  onTab(showChoices);
  onRules(showChoices);
  onState(showProgram);
  onTyping(showProgress);
}
