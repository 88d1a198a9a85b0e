// The Export dialog: a format, what to write in it, its options, and a preview.

import { byId, download, element, field, parameterField, valuesOf } from "../controls/dom.js";
import { withTypingSent } from "../controls/forms.js";
import { toast } from "../controls/messages.js";
import { pause } from "../plane/playback.js";
import { cancel, whileBusy } from "../server/busy.js";
import { post } from "../server/requests.js";
import { latest, store } from "../server/store.js";

const SUBJECT_LABELS = {
  step: "this step",
  run: "this run, up to this step",
  schematic: "the schematic",
  rules: "the rules",
};
const IMAGE_TYPES = { svg: "image/svg+xml", png: "image/png", gif: "image/gif" };
const BYTES_PREVIEWED = 6000;

let lastFormat = "svg";

class ExportDialog {
  #choice = element("form");
  #subject = element("select", { name: "subject" });
  #options = element("form");
  #summary = element("small");
  #preview = element("div", { id: "preview", "aria-label": "Preview", tabindex: 0 });
  #note = element("small", { role: "status" });
  #save = element("button", { class: "primary", disabled: true }, "Download");
  #file = null;
  #imageAddress = "";
  #node;

  constructor() {
    const names = this.#exporters.map(({ name }) => name);
    const format = field("Format", "format", lastFormat, names);
    this.#choice.append(format, this.#summary, element("label", {}, "Subject", this.#subject));
    format.onchange = () => this.#showSubjects();
    this.#subject.onchange = () => this.#showOptions();
    this.#options.onchange = () => this.#refresh();
    this.#options.onsubmit = (event) => event.preventDefault();
    this.#save.onclick = () => {
      download(this.#file.name, this.#file.content);
      this.#node.close();
    };
    const close = element("button", { onclick: () => this.#node.close() }, "Close");
    this.#node = element(
      "dialog",
      { id: "export-dialog", onclose: () => this.#remove() },
      element("h3", {}, "Export"),
      element("div", { class: "choices-column" }, this.#choice, this.#options),
      this.#preview,
      element("div", { class: "buttons" }, this.#save, close, this.#note),
    );
    document.body.append(this.#node);
    this.#node.showModal();
    this.#showSubjects();
  }

  get #exporters() {
    return store.geometry.exporters.filter((exporter) => subjectsOf(exporter).length > 0);
  }

  get #exporter() {
    return this.#exporters.find(({ name }) => name === valuesOf(this.#choice).format);
  }

  #showSubjects() {
    const chosen = this.#subject.value;
    const options = subjectsOf(this.#exporter).map((value) =>
      element("option", { value, selected: value === chosen }, SUBJECT_LABELS[value]),
    );
    this.#subject.replaceChildren(...options);
    this.#summary.textContent = this.#exporter.summary;
    lastFormat = this.#exporter.name;
    this.#showOptions();
  }

  #showOptions() {
    const { options, drawing } = this.#exporter;
    const typed = valuesOf(this.#options);
    const fieldsOf = (kind, parameters) =>
      parameters.map((each) => {
        const name = `${kind}.${each.name}`;
        return parameterField(each, name, typed[name]);
      });
    this.#options.replaceChildren(
      ...fieldsOf("drawing", drawing[this.#subject.value]),
      ...fieldsOf("options", options),
    );
    this.#refresh();
  }

  get #request() {
    const values = Object.entries(valuesOf(this.#options));
    const valuesUnder = (prefix) =>
      Object.fromEntries(
        values
          .filter(([name]) => name.startsWith(prefix))
          .map(([name, value]) => [name.slice(prefix.length), value]),
      );
    const settings = { drawing: valuesUnder("drawing."), options: valuesUnder("options.") };
    return { ...valuesOf(this.#choice), ...settings };
  }

  #refresh() {
    // What Download gives must be what the fields say.
    this.#save.disabled = true;
    this.#preview.ariaBusy = true;
    this.#fetchFile();
  }

  #fetchFile = latest(async () => {
    if (!this.#node.open) return;
    const asked = JSON.stringify(this.#request);
    const file = await fetchExport(JSON.parse(asked)).catch((error) => error);
    const view = file instanceof Error ? file.message : await this.#viewOf(file);
    if (asked !== JSON.stringify(this.#request)) return;
    this.#preview.ariaBusy = false;
    this.#preview.classList.toggle("problem", file instanceof Error);
    this.#preview.replaceChildren(view);
    this.#note.textContent = file instanceof Error ? "" : describe(file);
    this.#file = file;
    this.#save.disabled = file instanceof Error;
  });

  async #viewOf({ name, content }) {
    const type = IMAGE_TYPES[name.split(".").at(-1)];
    if (!type) return element("pre", {}, await content.slice(0, BYTES_PREVIEWED).text());
    URL.revokeObjectURL(this.#imageAddress);
    this.#imageAddress = URL.createObjectURL(new Blob([content], { type }));
    return element("img", { src: this.#imageAddress, alt: `A preview of ${name}` });
  }

  #remove() {
    if (this.#preview.ariaBusy === "true") cancel();
    URL.revokeObjectURL(this.#imageAddress);
    this.#node.remove();
  }
}

function subjectsOf({ subjects }) {
  const isThere = (subject) => subject !== "schematic" || store.state.circuit;
  return Object.keys(SUBJECT_LABELS).filter((each) => subjects.includes(each) && isThere(each));
}

async function fetchExport(request) {
  const response = await whileBusy("Exporting…", post("export", request));
  const header = (name) => decodeURIComponent(response.headers.get(name));
  return { name: header("X-File-Name"), note: header("X-Note"), content: await response.blob() };
}

function describe({ name, note, content }) {
  return `${name}, ${Math.ceil(content.size / 1000).toLocaleString("en")} kB. ${note}`;
}

export function showExport() {
  pause();
  if (store.geometry.exporters.length === 0) toast("No plugin exports what is on this tiling.");
  else withTypingSent(async () => new ExportDialog());
}

export function setUpExports() {
  byId("export").onclick = showExport;
}
