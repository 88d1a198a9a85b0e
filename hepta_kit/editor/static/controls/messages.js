// The message that floats in the corner of the plane.
import { byId } from "./dom.js";

// Long enough to read a sentence or two, and more for each character of a long message.
const LEAST_MILLISECONDS = 5000;
const MILLISECONDS_PER_CHARACTER = 50;

let toastTimer;

/** Shows a message, which goes away by itself. */
export function toast(message, { isProblem = false } = {}) {
  const place = byId("toast");
  place.textContent = message;
  place.classList.toggle("problem", isProblem);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(
    hideToast,
    LEAST_MILLISECONDS + MILLISECONDS_PER_CHARACTER * message.length,
  );
}

/** Takes the message away, and returns whether there was one. */
export function hideToast() {
  const hadOne = byId("toast").hasChildNodes();
  byId("toast").replaceChildren();
  return hadOne;
}

/** Shows why a request failed. */
export function report(error) {
  toast(error.message, { isProblem: !error.isCancelled });
}
