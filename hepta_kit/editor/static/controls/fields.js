// Labelled fields, and the message that appears beside one whose value is refused.
import { element } from "./dom.js";
import { conflictNote } from "./pictures.js";

let messageCount = 0;

/** Makes a labelled text field, or a drop-down list if there are `choices`. */
export function field(label, name, value = "", choices = null) {
  const options = choices?.map((choice) =>
    element("option", { selected: String(choice) === String(value) }, String(choice)),
  );
  const control = options
    ? element("select", { name }, options)
    : element("input", { name, value, autocomplete: "off" });
  const caption = element("span", {}, label);
  return element("div", { class: "field" }, element("label", {}, caption, control));
}

/** Makes a field for one of the settings that a gadget or an exporter declares. */
export function parameterField(
  parameter,
  name = parameter.name,
  value = null,
  label = parameter.name,
) {
  const choices = typeof parameter.default === "boolean" ? [false, true] : parameter.choices;
  const node = field(label, name, value ?? parameter.default, choices);
  node.title = parameter.summary;
  return node;
}

/** Returns the values of a form's fields, by name. */
export function valuesOf(form) {
  return Object.fromEntries(new FormData(form));
}

/** Fills a list with `[value, text, tooltip]` choices, and keeps what was chosen in it. */
export function offer(list, choices) {
  const options = choices.map(([value, text = value, title]) =>
    element("option", { value, title, selected: value === list.value }, text),
  );
  const isUnchanged =
    options.length === list.length &&
    options.every(
      ({ value, text }, index) => value === list[index].value && text === list[index].text,
    );
  // Replacing the options would close the list under the mouse.
  if (!isUnchanged) list.replaceChildren(...options);
}

/** Shows why the values of a form were refused, beside the field at fault if that is known. */
export class Complaint {
  #form;
  #node = null;
  #culprit = null;

  constructor(form) {
    this.#form = form;
  }

  /** Shows a refusal, with any `extras` after it. Returns the field at fault, or null. */
  show(refusal, ...extras) {
    this.clear();
    const id = `complaint-${++messageCount}`;
    const reasons = refusal.conflicts?.map(conflictNote) ?? refusal.message;
    this.#node = element("div", { id, class: "complaint problem", role: "alert" }, reasons, extras);
    this.#culprit = this.#fieldAtFault(refusal);
    this.#culprit?.setAttribute("aria-invalid", "true");
    this.#culprit?.setAttribute("aria-describedby", id);
    const home = this.#culprit?.closest(".field") ?? this.#form.querySelector(".dialog-body");
    (home ?? this.#form).append(this.#node);
    this.#node.scrollIntoView({ block: "nearest" });
    return this.#culprit;
  }

  clear() {
    this.#node?.remove();
    this.#culprit?.removeAttribute("aria-invalid");
    this.#culprit?.removeAttribute("aria-describedby");
  }

  #fieldAtFault({ field: name }) {
    const fields = [...this.#form.querySelectorAll("input, textarea, select")];
    if (fields.length === 1) return fields[0];
    // The server calls an entry of a table `values.a`, where a form may have just `a`.
    const names = [name, name?.slice(name.indexOf(".") + 1)];
    return fields.find((each) => names.includes(each.name)) ?? null;
  }
}
