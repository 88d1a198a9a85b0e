// The Export dialog: a format, what to write in it, its options, and a preview.
import { openDialog } from "../controls/dialogs.js";
import { byId, download, element } from "../controls/dom.js";
import { Complaint, field, offer, parameterField } from "../controls/fields.js";
import { withTypingSent } from "../controls/forms.js";
import { toast } from "../controls/messages.js";
import { showSurface } from "../controls/surface.js";
import { straightenView } from "../plane/navigation.js";
import { pause } from "../plane/playback.js";
import { cancel, whileBusy } from "../server/busy.js";
import { post } from "../server/requests.js";
import { latest, onState, store } from "../server/store.js";

const SUBJECT_LABELS = {
  step: "this step",
  run: "this run, up to this step",
  schematic: "the schematic",
  rules: "the rules",
};
const IMAGE_TYPES = { svg: "image/svg+xml", png: "image/png", gif: "image/gif" };
const CHARACTERS_PREVIEWED = 6000;

let lastFormat = "svg";
/** The form of the dialog that was opened last, if any. */
let lastForm = null;

/** Returns a text that changes with the work, the step or the view, as another tab may make it. */
function momentOf({ historyEntry, revision, stepText, view }) {
  return JSON.stringify([historyEntry, revision, stepText, view]);
}

class ExportForm {
  #format = field("Format", "format", lastFormat, exporterNames());
  #subject = field("Subject", "subject", "", []);
  #options = element("div");
  #summary = element("small");
  #preview = element("div", {
    id: "preview",
    role: "region",
    "aria-label": "Preview",
    tabindex: 0,
  });
  #note = element("small", { role: "status" });
  #choices = element("div", { class: "export-choices" });
  #complaint = new Complaint(this.#choices);
  /** The last request, as text, and the promise of its file. */
  #made = null;
  #imageAddress = "";
  #isClosed = false;

  constructor() {
    this.#choices.append(this.#format, this.#summary, this.#subject, this.#options);
    this.#format.onchange = () => this.#showSubjects();
    this.#subject.onchange = () => this.#showOptions();
    this.#options.onchange = () => this.refresh();
    this.nodes = [
      this.#choices,
      element("div", { class: "export-result" }, this.#preview, this.#note),
    ];
    this.#showSubjects();
  }

  /** Downloads what the fields say, waiting for it if its preview is still on the way. */
  async download() {
    const { name, content } = await this.#file();
    download(name, content);
  }

  close() {
    this.#isClosed = true;
    if (this.#preview.ariaBusy === "true") cancel();
    URL.revokeObjectURL(this.#imageAddress);
  }

  #valuesUnder(prefix) {
    const fields = [...this.#options.querySelectorAll(`[name^="${prefix}"]`)];
    return Object.fromEntries(fields.map(({ name, value }) => [name.slice(prefix.length), value]));
  }

  get #request() {
    return {
      format: this.#format.querySelector("select").value,
      subject: this.#subject.querySelector("select").value,
      drawing: this.#valuesUnder("drawing."),
      options: this.#valuesUnder("options."),
    };
  }

  get #exporter() {
    return store.geometry.exporters.find(({ name }) => name === this.#request.format);
  }

  #showSubjects() {
    const choices = subjectsOf(this.#exporter).map((value) => [value, SUBJECT_LABELS[value]]);
    offer(this.#subject.querySelector("select"), choices);
    this.#summary.textContent = this.#exporter.summary;
    lastFormat = this.#exporter.name;
    this.#showOptions();
  }

  #showOptions() {
    const { options, drawing } = this.#exporter;
    const typed = this.#request;
    const fieldsOf = (kind, parameters) =>
      parameters.map((each) =>
        parameterField(each, `${kind}.${each.name}`, typed[kind][each.name]),
      );
    this.#options.replaceChildren(
      ...fieldsOf("drawing", drawing[typed.subject]),
      ...fieldsOf("options", options),
    );
    this.refresh();
  }

  /** Resolves to the file for the present fields. It is made once for the preview and Download. */
  #file() {
    const asked = JSON.stringify(this.#request) + momentOf(store.state);
    if (this.#made?.asked !== asked) {
      const file = fetchExport(this.#request).catch((error) => {
        if (this.#made?.file === file) this.#made = null;
        throw error;
      });
      this.#made = { asked, file };
    }
    return this.#made.file;
  }

  refresh() {
    this.#preview.ariaBusy = true;
    this.#showPreview();
  }

  #showPreview = latest(async () => {
    if (this.#isClosed) return;
    const request = this.#request;
    this.#complaint.clear();
    try {
      const file = await this.#file();
      this.#preview.replaceChildren(await this.#viewOf(file, request));
      this.#note.textContent = describe(file);
    } catch (refusal) {
      this.#preview.replaceChildren();
      this.#note.textContent = "";
      this.#complaint.show(refusal);
    }
    this.#preview.ariaBusy = JSON.stringify(request) !== JSON.stringify(this.#request);
  });

  async #viewOf({ name, content }, request) {
    const suffix = name.split(".").at(-1);
    if (suffix in IMAGE_TYPES) return this.#image(content, IMAGE_TYPES[suffix], name);
    if (suffix !== "html")
      return element("pre", {}, await content.slice(0, CHARACTERS_PREVIEWED).text());

    // The editor runs no script but its own, so a web page is shown by its picture or its words.
    if (request.subject === "rules" || !exporterNames().includes("svg")) {
      return element("pre", {}, wordsOf(await content.text()));
    }
    const { labels, palette } = request.drawing;
    const step = await fetchExport({
      format: "svg",
      subject: "step",
      drawing: { labels, palette },
    });
    const caption = "A web page that plays the run, up to this step.";
    const image = this.#image(step.content, IMAGE_TYPES.svg, name);
    return element("figure", {}, image, element("figcaption", {}, caption));
  }

  #image(content, type, name) {
    URL.revokeObjectURL(this.#imageAddress);
    this.#imageAddress = URL.createObjectURL(new Blob([content], { type }));
    return element("img", { src: this.#imageAddress, alt: `A preview of ${name}` });
  }
}

function wordsOf(html) {
  const page = new DOMParser().parseFromString(html, "text/html");
  const blocks = [...page.querySelectorAll("h1, h2, h3, p, caption, figcaption")];
  const text = blocks.map((block) => block.textContent.trim()).join("\n\n");
  return text.slice(0, CHARACTERS_PREVIEWED);
}

function subjectsOf({ subjects }) {
  const isThere = (subject) => subject !== "schematic" || store.state.circuit;
  return Object.keys(SUBJECT_LABELS).filter((each) => subjects.includes(each) && isThere(each));
}

function exporterNames() {
  const useful = store.geometry.exporters.filter((exporter) => subjectsOf(exporter).length > 0);
  return useful.map(({ name }) => name);
}

async function fetchExport(request) {
  const response = await whileBusy("Exporting…", post("export", request));
  const header = (name) => decodeURIComponent(response.headers.get(name));
  return { name: header("X-File-Name"), note: header("X-Note"), content: await response.blob() };
}

function describe({ name, note, content }) {
  return `${name}, ${Math.ceil(content.size / 1000).toLocaleString("en")} kB. ${note}`;
}

async function openExport() {
  // What is exported is what the screen shows.
  showSurface("plane");
  await straightenView();
  const form = new ExportForm();
  const dialog = openDialog({
    title: "Export",
    body: form.nodes,
    actions: [{ name: "Download", run: () => form.download() }],
    closeName: "Close",
    className: "large export",
  });
  if (!dialog) return;
  lastForm = form;
  dialog.addEventListener("close", () => form.close());
}

export function showExport() {
  pause();
  if (exporterNames().length === 0) toast("No plugin exports what is on this tiling.");
  else withTypingSent(openExport);
}

export function setUpExports() {
  byId("export").onclick = showExport;
  onState((state, before) => {
    if (before && momentOf(state) !== momentOf(before)) lastForm?.refresh();
  });
}
