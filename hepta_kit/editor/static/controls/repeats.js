// Ignoring the second half of a double click, or of a double press of Enter.
//
// The first half may remove a row or close a dialog. The second would then hit whatever has taken
// its place, which the user never meant.

// A second Enter that comes later than this is taken to be meant.
const DOUBLE_PRESS_MILLISECONDS = 700;

let firstTarget = null;
let isClickIgnored = false;
let isEnterLatest = false;
let enterIgnoredUntil = 0;

/** Returns whether the mouse button that is now down is the unwanted half of a double click. */
export function isRepeatedClick() {
  return isClickIgnored;
}

/** If Enter has just finished something, ignores another Enter that follows at once. */
export function ignoreSecondEnter() {
  if (isEnterLatest) enterIgnoredUntil = performance.now() + DOUBLE_PRESS_MILLISECONDS;
}

function ignore(event) {
  event.preventDefault();
  event.stopPropagation();
}

function notePress(event) {
  isEnterLatest = false;
  enterIgnoredUntil = 0;
  const button = event.target.closest("button, a, [role=button]");
  const target = button ?? event.target.closest("canvas, dialog, body");
  if (event.detail <= 1) firstTarget = target;
  // Buttons such as Step and Undo are there to be pressed in quick succession.
  const mayRepeat = target === firstTarget && (!button || "repeats" in button.dataset);
  isClickIgnored = event.detail > 1 && !mayRepeat;
  if (isClickIgnored) event.preventDefault();
}

function noteKey(event) {
  isEnterLatest = event.key === "Enter";
  if (!isEnterLatest) {
    enterIgnoredUntil = 0;
    return;
  }
  const isHeld = event.repeat && !event.target.matches("textarea, [data-repeats]");
  if (isHeld || event.timeStamp < enterIgnoredUntil) ignore(event);
}

export function setUpRepeats() {
  const ignoreRepeatedClick = (event) => {
    // A click that is made with a key has no count.
    if (isClickIgnored && event.detail > 0) ignore(event);
  };
  addEventListener("mousedown", notePress, { capture: true });
  addEventListener("click", ignoreRepeatedClick, { capture: true });
  addEventListener("keydown", noteKey, { capture: true });
}
