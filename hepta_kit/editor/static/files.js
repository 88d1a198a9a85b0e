// The header: saving, undoing, and the File and Export menus.
import { ask, byId, element, field, toast } from "./dom.js";
import { attempt, command, onState, post, query, report, store } from "./store.js";

const SUBJECTS = { rules: "rules", step: "this step", run: "this run" };

async function write(name, body, alternative) {
  try {
    await attempt(name, body);
  } catch (problem) {
    if (!problem.wouldOverwrite) return report(problem);
    // Enter must never be what replaces someone's file, so the first button is the harmless one.
    const buttons = [
      "Choose another name",
      "Overwrite it",
      ...(name === "save" && !body.name ? ["Load that version"] : []),
    ];
    const answer = await ask("Overwrite?", element("p", {}, `${problem.error}.`), buttons);
    if (answer?.button === buttons[0]) alternative();
    if (answer?.button === buttons[1]) command(name, { ...body, overwrite: true });
    if (answer?.button === "Load that version") command("load_from_disk");
  }
}

async function saveAs() {
  const answer = await ask("Save the rule set", field("File name", "name", store.state.file), [
    "Save",
  ]);
  if (answer) write("save", { name: answer.name }, saveAs);
}

export const save = () => (store.state.isNew ? saveAs() : write("save", {}, saveAs));

async function savePattern() {
  const answer = await ask(
    "Save this step as a pattern",
    field("File name", "name", "pattern.toml"),
    ["Save"],
  );
  if (answer) write("save_cells", { name: answer.name }, savePattern);
}

async function saveNamed(name, title, note) {
  const answer = await ask(
    title,
    [element("p", { class: "quiet" }, note), field("Name", "name")],
    ["Add"],
  );
  if (answer) command(name, { name: answer.name });
}

async function openPattern() {
  const { names } = await query("patterns");
  if (!names.length) return toast("There is no other TOML file in this folder.");
  const answer = await ask("Open a pattern", field("File", "name", names[0], names), ["Open"]);
  if (answer) command("open_pattern", { name: answer.name });
}

async function download(format, subject) {
  const response = await post("export", { format, subject });
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: decodeURIComponent(response.headers.get("X-File-Name")) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function exporterRow({ name, summary, subjects }) {
  const button = (subject) =>
    element(
      "button",
      {
        "aria-label": `${name}: ${SUBJECTS[subject]}`,
        onclick: () => download(name, subject).catch(report),
      },
      SUBJECTS[subject],
    );
  return element(
    "div",
    { class: "bar", title: summary },
    element("code", {}, name),
    subjects.map(button),
  );
}

export function setUpFiles(exporters) {
  byId("exporters").replaceChildren(...exporters.map(exporterRow));
  for (const name of ["undo", "redo", "clear"]) byId(name).onclick = () => command(name);
  byId("save").onclick = save;
  byId("save-as").onclick = saveAs;
  byId("save-pattern").onclick = savePattern;
  byId("open-pattern").onclick = () => openPattern().catch(report);
  byId("save-scenario").onclick = () =>
    saveNamed(
      "save_scenario",
      "New scenario",
      `It claims that step 0 leads to step ${store.state.step}, as now shown.`,
    );
  byId("save-gadget").onclick = () =>
    saveNamed(
      "save_gadget",
      "New gadget",
      `Its cell 0 is the middle of the view. Ports: ${store.state.ports.map((port) => port.name).join(", ") || "none"}.`,
    );
  document.addEventListener("click", ({ target }) => {
    for (const menu of document.querySelectorAll(".menu"))
      if (target !== menu.firstElementChild) menu.open = false;
  });
  addEventListener("focus", async () => {
    if ((await query("disk").catch(() => ({}))).changed)
      toast(`${store.state.file} has changed on disk. Save will ask what to do.`, true);
  });
  onState(({ file, isNew, isSaved, canUndo, canRedo }) => {
    byId("file").textContent = file;
    byId("saved").textContent = isSaved ? "saved" : isNew ? "not saved yet" : "unsaved changes";
    document.title = `${isSaved ? "" : "• "}${file} – hepta-kit`;
    byId("undo").disabled = !canUndo;
    byId("redo").disabled = !canRedo;
  });
}
