// The header: saving, undoing, and the File and Export menus.
import { whileBusy } from "./busy.js";
import { byId, counted, element, field } from "./dom.js";
import { hasUnsentTyping, onTyping, sendAllTyping } from "./forms.js";
import { ask, report, toast } from "./messages.js";
import { post, query } from "./server.js";
import { attempt, command, onState, openScene, store } from "./store.js";

const SUBJECT_LABELS = { rules: "rules", step: "this step", run: "this run" };
const DOWNLOAD_MILLISECONDS = 60_000;

const RENAME = "Choose another name";
const OVERWRITE = "Overwrite it";
const LOAD = "Load that version";
const BRING_BACK = "Bring it back";
const DISCARD = "Discard it";

/** Sends a command that writes a file, and asks what to do if that would replace something. */
async function write(name, body, askForName) {
  try {
    await attempt(name, body);
  } catch (refusal) {
    if (!refusal.wouldOverwrite) {
      report(refusal);
      return;
    }
    // Enter must never be what replaces someone's file, so the first button is the harmless one.
    const buttons = [RENAME, OVERWRITE];
    if (name === "save" && !body.name) buttons.push(LOAD);
    const answer = await ask("Overwrite?", element("p", {}, `${refusal.message}.`), buttons);
    if (answer?.button === RENAME) askForName();
    if (answer?.button === OVERWRITE) command(name, { ...body, overwrite: true });
    if (answer?.button === LOAD) command("load_from_disk");
  }
}

/** Runs an action on the rule set as the user sees it, with whatever they are still typing. */
async function withTypingSent(action) {
  if (await sendAllTyping()) {
    await action().catch(report);
  } else {
    const message = "Nothing was written. First correct what is typed here, or press Escape there.";
    toast(message, { isProblem: true });
  }
}

export function save() {
  return withTypingSent(() => (store.state.isNew ? saveAs() : write("save", {}, saveAs)));
}

async function saveAs() {
  const nameField = field("File name", "name", store.state.file);
  const answer = await ask("Save the rule set", nameField, ["Save"]);
  if (answer) await write("save", { name: answer.name }, saveAs);
}

async function savePattern() {
  const nameField = field("File name", "name", "pattern.toml");
  const answer = await ask("Save this step as a pattern", nameField, ["Save"]);
  if (answer) await write("save_cells", { name: answer.name }, savePattern);
}

async function addToRuleSet(commandName, title, note) {
  const body = [element("p", { class: "quiet" }, note), field("Name", "name")];
  const answer = await ask(title, body, ["Add"]);
  if (answer) command(commandName, { name: answer.name });
}

function saveScenario() {
  const note = `It claims that step 0 leads to step ${store.state.step}, as now shown.`;
  addToRuleSet("save_scenario", "New scenario", note);
}

function saveGadget() {
  const ports = store.state.ports.map((port) => port.name).join(", ") || "none";
  const note = `Its cell 0 is the middle of the view. Ports: ${ports}.`;
  addToRuleSet("save_gadget", "New gadget", note);
}

async function openPattern() {
  const { names } = await query("patterns");
  if (names.length === 0) {
    toast("There is no other TOML file in this folder.");
    return;
  }
  const answer = await ask("Open a pattern", field("File", "name", names[0], names), ["Open"]);
  if (answer) openScene(answer.name, "open_pattern", { name: answer.name });
}

async function chooseDrawing() {
  const drawings = store.state.setAside;
  const labels = drawings.map(
    ({ cells, ports }, index) =>
      `${index + 1}: ${counted(cells, "cell")}, ${counted(ports, "port")}`,
  );
  const list = field("Drawing", "label", labels.at(-1), labels);
  const answer = await ask("Drawings set aside", list, [BRING_BACK, DISCARD]);
  if (!answer) return;
  const index = labels.indexOf(answer.label);
  if (answer.button === BRING_BACK) openScene("the drawing", "bring_back_drawing", { index });
  else command("discard_drawing", { index });
}

function download(fileName, blob) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MILLISECONDS);
}

async function downloadRuleSet() {
  const { text } = await query("rule_set_text");
  download(store.state.file, new Blob([text], { type: "application/toml" }));
}

async function downloadExport(format, subject) {
  const response = await whileBusy("Exporting…", post("export", { format, subject }));
  download(decodeURIComponent(response.headers.get("X-File-Name")), await response.blob());
}

function exporterRow({ name, summary, subjects }) {
  const buttons = subjects.map((subject) => {
    const label = SUBJECT_LABELS[subject];
    const onclick = () => withTypingSent(() => downloadExport(name, subject));
    return element("button", { "aria-label": `${name}: ${label}`, onclick }, label);
  });
  return element("div", { class: "bar", title: summary }, element("code", {}, name), buttons);
}

async function warnOfOutsideChange() {
  const disk = await query("disk").catch(() => null);
  if (disk?.changed) {
    const message = `${store.state.file} has changed on disk. Save will ask what to do.`;
    toast(message, { isProblem: true });
  }
}

function showHeader() {
  const { file, isNew, isSaved, canUndo, canRedo, setAside, warning } = store.state;
  const isAllSaved = isSaved && !hasUnsentTyping();
  let status = "unsaved changes";
  if (isAllSaved) status = "saved";
  else if (isNew) status = "not saved yet";

  document.title = `${isAllSaved ? "" : "• "}${file} – hepta-kit`;
  byId("file").textContent = file;
  byId("saved").textContent = status;
  byId("undo").disabled = !canUndo;
  byId("redo").disabled = !canRedo;
  byId("drawings").disabled = setAside.length === 0;
  byId("warning").textContent = warning;
}

export function setUpFiles(exporters) {
  byId("exporters").replaceChildren(...exporters.map(exporterRow));
  byId("undo").onclick = () => command("undo");
  byId("redo").onclick = () => command("redo");
  byId("clear").onclick = () => command("clear");
  byId("save").onclick = save;
  byId("save-as").onclick = () => withTypingSent(saveAs);
  byId("download").onclick = () => withTypingSent(downloadRuleSet);
  byId("save-scenario").onclick = saveScenario;
  byId("save-gadget").onclick = saveGadget;
  byId("open-pattern").onclick = () => openPattern().catch(report);
  byId("save-pattern").onclick = savePattern;
  byId("drawings").onclick = chooseDrawing;

  addEventListener("focus", warnOfOutsideChange);
  addEventListener("beforeunload", (event) => {
    // All other work is with the server, and outlasts the page.
    if (hasUnsentTyping()) event.preventDefault();
  });
  onState(showHeader);
  onTyping(showHeader);
}
