// Telling the user something, and asking them.
import { byId, element, valuesOf } from "./dom.js";

const NOTICE_MILLISECONDS = 6000;
const PROBLEM_MILLISECONDS = 9000;

let toastTimer;

/** A message in the corner, which goes away by itself. */
export function toast(message, { isProblem = false } = {}) {
  const place = byId("toast");
  place.textContent = message;
  place.classList.toggle("problem", isProblem);
  clearTimeout(toastTimer);
  const lifetime = isProblem ? PROBLEM_MILLISECONDS : NOTICE_MILLISECONDS;
  toastTimer = setTimeout(() => place.replaceChildren(), lifetime);
}

/** Shows why a request failed. */
export function report(error) {
  toast(error.message, { isProblem: !error.isCancelled });
}

/**
 * A modal form. It resolves to the fields' values, with the name of the button pressed as
 * `button`, or to null if it is cancelled. Enter presses the first button.
 */
export function ask(title, body, buttonNames = ["OK"], cancelName = "Cancel") {
  const buttons = buttonNames.map((name, index) =>
    element("button", { value: name, class: index === 0 && "primary" }, name),
  );
  const cancelButton = cancelName && element("button", { value: "" }, cancelName);
  const form = element(
    "form",
    { method: "dialog" },
    element("h3", {}, title),
    body,
    element("div", { class: "buttons" }, buttons, cancelButton),
  );
  const dialog = element("dialog", {}, form);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      const button = dialog.returnValue;
      resolve(button ? { ...valuesOf(form), button } : null);
    });
  });
}
