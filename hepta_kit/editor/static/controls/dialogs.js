// Dialogs that send a command, and stay open with what was typed if it is refused.
import { cancel } from "../server/busy.js";
import { attempt } from "../server/store.js";
import { element, valuesOf } from "./dom.js";
import { ask, report } from "./messages.js";

/**
 * A modal form. `send(values, overwrite)` makes the request. If that would replace something, a
 * second button appears, which Enter never presses.
 */
export function askToSend(title, body, buttonName, send) {
  const problem = element("p", { class: "problem", role: "alert" });
  let isSending = false;
  const replaceButton = element(
    "button",
    { type: "button", hidden: true, onclick: () => submit(true) },
    "Replace it",
  );
  const buttons = [
    element("button", { class: "primary" }, buttonName),
    replaceButton,
    element("button", { type: "button", onclick: () => dialog.close() }, "Cancel"),
  ];
  const form = element(
    "form",
    { oninput: () => replaceButton.toggleAttribute("hidden", true) },
    element("h3", {}, title),
    body,
    problem,
    element("div", { class: "buttons" }, buttons),
  );
  const dialog = element("dialog", {}, form);

  async function submit(overwrite) {
    if (isSending) return;
    isSending = true;
    try {
      await send(valuesOf(form), overwrite);
      isSending = false;
      dialog.close();
    } catch (refusal) {
      problem.textContent = refusal.message;
      replaceButton.hidden = !refusal.wouldOverwrite;
    }
    isSending = false;
  }
  form.onsubmit = (event) => {
    event.preventDefault();
    submit(false);
  };

  document.body.append(dialog);
  dialog.showModal();
  dialog.addEventListener("close", () => {
    if (isSending) cancel();
    dialog.remove();
  });
}

/** Sends a command, and asks first if it would take other work away. Resolves to the new state. */
export async function commandWithConsent(name, body, consent) {
  try {
    return await attempt(name, body);
  } catch (refusal) {
    if (!refusal.wouldOverwrite) return report(refusal);
    const sentence = `${refusal.message[0].toUpperCase()}${refusal.message.slice(1)}.`;
    const buttons = ["Keep it", consent];
    const answer = await ask("Are you sure?", element("p", {}, sentence), buttons, null);
    if (answer?.button !== consent) return undefined;
    return attempt(name, { ...body, overwrite: true }).catch(report);
  }
}
