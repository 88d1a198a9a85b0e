// The forms that edit the rule set. What is typed in one is unsaved work like any other: it stays
// through redrawing, Save sends it first, and only Escape throws it away.

import { attempt } from "../server/store.js";
import { element, isSameData, valuesOf } from "./dom.js";
import { report, toast } from "./messages.js";
import { conflictNote } from "./pictures.js";
import { reveal } from "./tabs.js";

const editForms = new WeakMap();
const typingListeners = [];

/**
 * A form that sends a command. Each field's `data-saved` is what the rule set has, so a field
 * whose `value` differs holds typing that is yet to be sent.
 */
export class EditForm {
  /** Where a refusal is explained. The owner of the form puts it on the page. */
  problem = element("div");
  #form;
  #options;
  #sending = null;

  /**
   * `options.command` names the command, and `options.body(values)` gives its arguments.
   * A form that `isForAdding` is emptied once sent. Any other is also sent when a field is left,
   * unless `sendsOnLeaving` is false, as it is for fields that make sense only together.
   */
  constructor(form, options) {
    this.#form = form;
    const sendsOnLeaving = !options.isForAdding;
    this.#options = { body: (values) => values, sendsOnLeaving, ...options };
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

  /** Shows the rule set's values, except in a field that the user is changing. */
  show(values) {
    for (const input of this.#inputs) {
      if (isTypedIn(input)) {
        markAsSaved(input, values[input.name]);
      } else {
        // Setting a value, even the same one, would move the cursor.
        if (input.value !== values[input.name]) input.value = values[input.name];
        // A field may respell what it is given, and that must not pass for typing.
        markAsSaved(input, input.value);
      }
    }
  }

  /** Sends what has been typed. Resolves to whether the rule set now has it all. */
  send() {
    const values = valuesOf(this.#form);
    // Enter fires both `change` and `submit`, but is one edit.
    if (isSameData(this.#sending?.values, values)) return this.#sending.result;
    if (!this.hasTyping && !this.#sending) {
      this.problem.replaceChildren();
      return Promise.resolve(true);
    }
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
    this.problem.replaceChildren();
    try {
      await attempt(this.#options.command, () => this.#options.body(values));
    } catch (refusal) {
      const message = element("div", { class: "problem" }, refusal.message);
      this.problem.replaceChildren(...(refusal.conflicts?.map(conflictNote) ?? [message]));
      return false;
    }
    for (const input of this.#inputs) {
      const sent = values[input.name];
      if (!this.#options.isForAdding) markAsSaved(input, sent);
      else if (input.value === sent) input.value = "";
    }
    announceTyping();
    return true;
  }

  #discardTyping() {
    for (const input of this.#inputs) input.value = input.dataset.saved;
    this.problem.replaceChildren();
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
async function sendAllTyping() {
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
