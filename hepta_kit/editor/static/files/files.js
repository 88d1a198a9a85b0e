// The header: saving, undoing, and the File menu.
import { byId, counted, download, element, field } from "../controls/dom.js";
import { hasUnsentTyping, onTyping, withTypingSent } from "../controls/forms.js";
import { ask, report, toast } from "../controls/messages.js";
import { query } from "../server/requests.js";
import { attempt, command, onState, openScene, store } from "../server/store.js";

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

async function saveScenario() {
  const note = `It claims that step 0 leads to step ${store.state.stepText}, as now shown.`;
  const body = [element("p", { class: "quiet" }, note), field("Name", "name")];
  const answer = await ask("New scenario", body, ["Add"]);
  if (answer) await write("save_scenario", { name: answer.name }, saveScenario);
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

async function downloadRuleSet() {
  const { text } = await query("rule_set_text");
  download(store.state.file, new Blob([text], { type: "application/toml" }));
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

export function setUpFiles() {
  byId("undo").onclick = () => command("undo");
  byId("redo").onclick = () => command("redo");
  byId("clear").onclick = () => command("clear");
  byId("save").onclick = save;
  byId("save-as").onclick = () => withTypingSent(saveAs);
  byId("download").onclick = () => withTypingSent(downloadRuleSet);
  byId("save-scenario").onclick = saveScenario;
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
