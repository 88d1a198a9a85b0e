// The header: saving, undoing, and the File menu.
import { openCommandDialog, openDialog } from "../controls/dialogs.js";
import { byId, counted, download, element } from "../controls/dom.js";
import { field } from "../controls/fields.js";
import { hasUnsentTyping, onTyping, withTypingSent } from "../controls/forms.js";
import { report, toast } from "../controls/messages.js";
import { query } from "../server/requests.js";
import {
  allCommandsDone,
  attempt,
  attemptScene,
  command,
  onState,
  store,
} from "../server/store.js";

const listOf = new Intl.ListFormat("en");

export function save() {
  return withTypingSent(async () => {
    await allCommandsDone();
    // While an answer is on trial saving is refused, so there is no use in asking for a name.
    if (store.state.isNew && !store.state.proposal) saveAs();
    else await attempt("save").catch(askAboutOutsideChange);
  });
}

function askAboutOutsideChange(refusal) {
  if (!refusal.wouldOverwrite) throw refusal;
  const note = "Whichever version you give up stays under File ▸ History.";
  openDialog({
    title: "Overwrite?",
    body: [element("p", {}, `${refusal.message}.`), element("small", {}, note)],
    actions: [
      // The next dialog can open only once this one has closed.
      { name: "Choose another name", run: () => setTimeout(saveAs) },
      { name: "Overwrite it", run: () => attempt("save", { overwrite: true }), isRisky: true },
      { name: "Load that version", run: () => attempt("load_from_disk") },
    ],
  });
}

function saveAs() {
  const name = field("File name", "name", store.state.file);
  openCommandDialog("Save the rule set", name, "Save", "save");
}

function savePattern() {
  const name = field("File name", "name", store.state.patternFile || "pattern.toml");
  openCommandDialog("Save this step as a pattern", name, "Save", "save_cells");
}

function saveScenario() {
  const note = `It claims that step 0 leads to step ${store.state.stepText}, as now shown.`;
  const body = [element("p", { class: "quiet" }, note), field("Name", "name")];
  openCommandDialog("New scenario", body, "Add", "save_scenario");
}

async function openPattern() {
  const { names } = await query("patterns");
  if (names.length === 0) {
    toast("There is no other TOML file in this folder.");
    return;
  }
  const run = ({ name }) => attemptScene(name, "open_pattern", { name });
  const body = field("File", "name", names[0], names);
  openDialog({ title: "Open a pattern", body, actions: [{ name: "Open", run }] });
}

function chooseDrawing() {
  const labels = store.state.setAside.map(({ title, cells, ports }, index) => {
    const facts = [title, counted(cells, "cell"), counted(ports, "port")].filter(Boolean);
    return `${index + 1}: ${facts.join(", ")}`;
  });
  const chosen = ({ label }) => ({ index: labels.indexOf(label) });
  const bringBack = (values) => attemptScene("the drawing", "bring_back_drawing", chosen(values));
  openDialog({
    title: "Drawings set aside",
    body: field("Drawing", "label", labels.at(-1), labels),
    actions: [
      { name: "Bring it back", run: bringBack },
      { name: "Discard it", run: (values) => attempt("discard_drawing", chosen(values)) },
    ],
  });
}

async function downloadRuleSet() {
  const { text } = await query("rule_set_text");
  download(store.state.file, new Blob([text], { type: "application/toml" }));
}

/** Catches up with what was done to the file, or in another browser, while the user was away. */
async function catchUp() {
  const disk = await query("disk").catch(() => null);
  if (!disk) return;
  await command("refresh");
  if (disk.changed) {
    const message = `${store.state.file} has changed on disk. Save will ask what to do.`;
    toast(message, { isProblem: true });
  }
}

function savedStatus() {
  const { isNew, isSaved, unsaved } = store.state;
  if (isNew) return "not saved yet";
  if (!isSaved || hasUnsentTyping()) return "unsaved changes";
  return unsaved.length > 0 ? `saved, except ${listOf.format(unsaved)}` : "saved";
}

function showHeader() {
  const { file, canUndo, canRedo, undoLabel, redoLabel, setAside, warning } = store.state;
  const status = savedStatus();
  document.title = `${status === "saved" ? "" : "• "}${file} – hepta-kit`;
  byId("file").textContent = file;
  byId("saved").textContent = status;
  byId("saved").classList.toggle("unsaved", status !== "saved");
  byId("undo").disabled = !canUndo;
  byId("redo").disabled = !canRedo;
  byId("undo").title = `Undo${undoLabel ? `: ${undoLabel}` : ""} (Ctrl+Z)`;
  byId("redo").title = `Redo${redoLabel ? `: ${redoLabel}` : ""} (Ctrl+Y)`;
  byId("drawings").disabled = setAside.length === 0;
  byId("warning").textContent = warning;
}

export function setUpFiles() {
  byId("undo").onclick = () => command("undo");
  byId("redo").onclick = () => command("redo");
  byId("clear").onclick = () => command("clear");
  byId("save").onclick = save;
  byId("save-as").onclick = () => withTypingSent(async () => saveAs());
  byId("download").onclick = () => withTypingSent(downloadRuleSet);
  byId("save-scenario").onclick = saveScenario;
  byId("open-pattern").onclick = () => openPattern().catch(report);
  byId("save-pattern").onclick = savePattern;
  byId("drawings").onclick = chooseDrawing;

  addEventListener("focus", catchUp);
  addEventListener("beforeunload", (event) => {
    // All other work is with the server, and outlasts the page.
    if (hasUnsentTyping()) event.preventDefault();
  });
  onState(showHeader);
  onTyping(showHeader);
}
