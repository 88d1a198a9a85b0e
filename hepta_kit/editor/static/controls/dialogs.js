// Every dialog of the page. One that is refused stays open, with its typing and with the reason.
import { cancel } from "../server/busy.js";
import { attempt } from "../server/store.js";
import { element } from "./dom.js";
import { Complaint, valuesOf } from "./fields.js";
import { giveFocus, isFocusFromMouse } from "./focus.js";
import { report } from "./messages.js";
import { ignoreSecondEnter } from "./repeats.js";

/**
 * Opens a modal form, unless one is open already. Returns its `<dialog>`, or null.
 *
 * Each of the `actions` is a button with a `name`, and Enter presses the first. Its
 * `run(values, overwrite)` does the work, and the dialog closes once that has succeeded.
 * If the work would replace something, a further button appears, called by the action's `consent`,
 * which runs it again with `overwrite`. Enter never presses that, nor an action that `isRisky`.
 */
export function openDialog({ title, body, actions = [], closeName = "Cancel", className }) {
  if (isDialogOpen()) return null;
  return new Dialog(title, body, actions, closeName, className).node;
}

export function isDialogOpen() {
  return document.querySelector("dialog[open]") !== null;
}

/** Opens a dialog with one button, which sends the command `name` with the values of the fields. */
export function openCommandDialog(title, body, buttonName, name, fixedValues = {}) {
  const run = (values, overwrite) =>
    attempt(name, { ...values, ...fixedValues, ...(overwrite && { overwrite }) });
  return openDialog({ title, body, actions: [{ name: buttonName, run }] });
}

/** Sends a command, and asks first if it would take other work away. */
export async function commandWithConsent(name, body, consent) {
  try {
    await attempt(name, body);
  } catch (refusal) {
    if (!refusal.wouldOverwrite) {
      report(refusal);
      return;
    }
    const run = () => attempt(name, { ...body, overwrite: true });
    openDialog({
      title: "Are you sure?",
      body: element("p", { class: "sentence" }, `${refusal.message}.`),
      actions: [{ name: consent, run, isRisky: true }],
      closeName: "Keep it",
    });
  }
}

class Dialog {
  #form;
  #complaint;
  #opener = document.activeElement;
  #wasOpenedByMouse = isFocusFromMouse();
  #isRunning = false;

  constructor(title, body, actions, closeName, className) {
    const buttons = actions.map((action, index) => this.#button(action, index === 0));
    const onclick = () => this.#close();
    const close = closeName && element("button", { type: "button", onclick }, closeName);
    this.#form = element(
      "form",
      {
        autocomplete: "off",
        onsubmit: (event) => event.preventDefault(),
        // A consent is for the values that were refused, and for no others.
        oninput: () => this.#complaint.clear(),
      },
      element("h3", {}, title),
      element("div", { class: "dialog-body" }, body),
      element("div", { class: "buttons" }, buttons, close),
    );
    this.#complaint = new Complaint(this.#form);
    const oncancel = (event) => {
      event.preventDefault();
      this.#close();
    };
    const attributes = { class: className, "aria-label": title, oncancel };
    this.node = element("dialog", { ...attributes, onclose: () => this.#close() }, this.#form);
    document.body.append(this.node);
    this.node.showModal();

    const first =
      this.#form.querySelector("input:not([type=radio]), :checked, select, .primary") ?? close;
    first.focus();
    if (first.type === "text") first.select();
  }

  #button(action, isFirst = false) {
    const isDefault = isFirst && !action.isRisky;
    const attributes = {
      type: isDefault ? "submit" : "button",
      class: isDefault ? "primary" : action.isRisky && "risky",
      onclick: () => this.#run(action),
    };
    return element("button", attributes, action.name);
  }

  async #run(action) {
    if (this.#isRunning) return;
    this.#isRunning = true;
    this.#form.ariaBusy = true;
    let refusal = null;
    try {
      await action.run(valuesOf(this.#form), false);
    } catch (error) {
      refusal = error;
    }
    this.#isRunning = false;
    this.#form.ariaBusy = false;
    if (!refusal) this.#close();
    else if (this.node.open) this.#explain(refusal, action);
    else report(refusal);
  }

  #explain(refusal, { run, consent = "Replace it" }) {
    const replace = { name: consent, run: (values) => run(values, true), isRisky: true };
    const row = refusal.wouldOverwrite && element("div", { class: "row" }, this.#button(replace));
    const culprit = this.#complaint.show(refusal, row);
    // The button that was pressed may have gone with the last complaint.
    const hasFocus = this.#form.contains(document.activeElement);
    (culprit ?? (hasFocus ? null : this.#form.elements[0]))?.focus();
  }

  #close() {
    if (!this.node.isConnected) return;
    if (this.#isRunning) cancel();
    this.node.close();
    this.node.remove();
    ignoreSecondEnter();
    const fallback = document.querySelector("[role=tab][aria-selected=true]");
    const canGoBack = this.#opener !== document.body && this.#opener.checkVisibility();
    giveFocus(canGoBack ? this.#opener : fallback, this.#wasOpenedByMouse);
  }
}
