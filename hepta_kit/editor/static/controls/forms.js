// The forms that edit the user's work. What is typed in one is unsaved work like any other: it stays
// through redrawing, Save sends it first, and only Escape throws it away.
import { attempt } from "../server/store.js";
import { element, isSameData } from "./dom.js";
import { Complaint, valuesOf } from "./fields.js";
import { report, toast } from "./messages.js";
import { reveal } from "./tabs.js";

const editForms = new WeakMap();
const typingListeners = [];

/**
 * A form that sends a command. Each field's `data-saved` is what the server has, so a field whose
 * `value` differs holds typing that is yet to be sent.
 */
export class EditForm {
  #form;
  #options;
  #complaint;
  #sending = null;
  /** The server's values, as `show` last gave them. */
  #shown = null;
  /** The field whose value was changed from elsewhere while the user typed in it, if any. */
  #contested = null;

  /**
   * `options.command` names the command, and `options.body(values)` gives its arguments.
   * A form that `isForAdding` is emptied once sent. Any other is also sent when a field is left,
   * unless `sendsOnLeaving` is false, as it is for fields that make sense only together.
   * If the values do not come with the state, `options.reload()` fetches and shows them.
   */
  constructor(form, options) {
    this.#form = form;
    this.#complaint = new Complaint(form);
    this.#options = {
      body: (values) => values,
      reload: () => this.#shown && this.show(this.#shown),
      sendsOnLeaving: !options.isForAdding,
      ...options,
    };
    for (const input of this.#inputs) markAsSaved(input, input.value);
    editForms.set(form, this);
    form.addEventListener("input", announceTyping);
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.send();
    });
    form.addEventListener("change", () => {
      if (this.#options.sendsOnLeaving) this.send();
    });
    form.addEventListener("keydown", (event) => {
      if (event.key === "Escape") this.#discardTyping();
    });
  }

  get #inputs() {
    return [...this.#form.querySelectorAll("input, textarea, select")];
  }

  get hasTyping() {
    return this.#inputs.some(isTypedIn);
  }

  /** Shows the server's values, except in a field that the user is changing. */
  show(values) {
    this.#shown = values;
    for (const input of this.#inputs) {
      const value = String(values[input.name]);
      if (isTypedIn(input)) {
        const isNews = !this.#sending && ![input.dataset.saved, input.value].includes(value);
        markAsSaved(input, value);
        if (isNews) this.#contest(input);
      } else {
        // Setting a value, even the same one, would move the cursor.
        if (input.value !== value) input.value = value;
        // A field may respell what it is given, and that must not pass for typing.
        markAsSaved(input, input.value);
      }
    }
  }

  /** Sends what has been typed. Resolves to whether the server now has it all. */
  send() {
    const values = valuesOf(this.#form);
    // Enter fires both `change` and `submit`, but is one edit.
    if (isSameData(this.#sending?.values, values)) return this.#sending.result;
    if (!this.hasTyping && !this.#sending) {
      this.#clearComplaint();
      return Promise.resolve(true);
    }
    if (this.#contested) return Promise.resolve(false);
    const sending = { values, result: this.#sendValues(values) };
    this.#sending = sending;
    return sending.result.finally(() => {
      if (this.#sending === sending) this.#sending = null;
    });
  }

  /** Brings the form into sight, with the cursor in it. */
  focus() {
    reveal(this.#form);
    this.#inputs.find(isTypedIn)?.focus();
  }

  async #sendValues(values) {
    try {
      await attempt(this.#options.command, () => this.#options.body(values));
    } catch (refusal) {
      this.#complaint.show(refusal);
      return false;
    }
    this.#clearComplaint();
    for (const input of this.#inputs) {
      const sent = values[input.name];
      if (!this.#options.isForAdding) markAsSaved(input, sent);
      else if (input.value === sent) input.value = "";
    }
    // The server may have kept another spelling, or found nothing to change.
    await this.#options.reload();
    announceTyping();
    return true;
  }

  /** Holds the typing back until the user has chosen between it and the other change. */
  #contest(input) {
    this.#contested = input;
    const onclick = () => {
      this.#clearComplaint();
      input.focus();
      this.send();
    };
    const choices = element(
      "div",
      { class: "row" },
      element("button", { type: "button", class: "risky", onclick }, "Replace it"),
      element("button", { type: "button", onclick: () => this.#discardTyping() }, "Keep it"),
    );
    const message = `While you typed, this was changed to: ${input.dataset.saved}`;
    this.#complaint.show({ message, field: input.name }, choices);
  }

  #clearComplaint() {
    this.#contested = null;
    this.#complaint.clear();
  }

  #discardTyping() {
    for (const input of this.#inputs) input.value = input.dataset.saved;
    this.#clearComplaint();
    announceTyping();
  }
}

function isTypedIn(input) {
  return input.value !== input.dataset.saved;
}

function markAsSaved(input, value) {
  input.dataset.saved = value;
}

/** Puts new forms in the place of old ones. The field in use keeps the focus and what is typed. */
export function replaceForms(container, nodes) {
  const fields = () => [...container.querySelectorAll("input, select")];
  const old = document.activeElement;
  const place = fields().indexOf(old);
  const typed = place >= 0 && "saved" in old.dataset && isTypedIn(old) ? old.value : null;
  // Taking a changed field off the page would send it, half typed.
  if (typed !== null) old.value = old.dataset.saved;
  container.replaceChildren(...nodes);
  const successor = fields()[place];
  successor?.focus();
  if (typed !== null && successor?.name === old.name) successor.value = typed;
  announceTyping();
}

function formsWithTyping() {
  const forms = [...document.forms].map((form) => editForms.get(form));
  return forms.filter((form) => form?.hasTyping);
}

export function hasUnsentTyping() {
  return formsWithTyping().length > 0;
}

/** Sends all that is typed. At a form that is refused, it goes there and resolves to false. */
export async function sendAllTyping() {
  for (const form of formsWithTyping()) {
    const isAccepted = await form.send();
    if (!isAccepted) {
      form.focus();
      return false;
    }
  }
  return true;
}

/** Runs an action on the work as the user sees it, with whatever they are still typing. */
export async function withTypingSent(action) {
  if (await sendAllTyping()) {
    await action().catch(report);
  } else {
    const message = "Nothing was written. First correct what is typed here, or press Escape there.";
    toast(message, { isProblem: true });
  }
}

/** Calls `listener()` whenever `hasUnsentTyping` may have changed. */
export function onTyping(listener) {
  typingListeners.push(listener);
}

export function announceTyping() {
  for (const listener of typingListeners) listener();
}
