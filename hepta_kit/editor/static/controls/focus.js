// Whether the control that has the focus got it from a click.
//
// Such a control shows no focus ring, so the user does not think of it as having the keys. Space
// should then play, and not press the last button again.

let clicked = null;

export function isFocusFromMouse() {
  return document.activeElement.contains(clicked);
}

/** Gives the focus to a control, as a click would if `isFromMouse`, and otherwise as Tab would. */
export function giveFocus(control, isFromMouse) {
  clicked = isFromMouse ? control : null;
  control.focus({ focusVisible: !isFromMouse });
}

export function setUpFocus() {
  const noteClick = ({ target }) => {
    clicked = target.closest("label")?.control ?? target;
  };
  addEventListener("pointerdown", noteClick, { capture: true });
  addEventListener("focusin", ({ target }) => {
    if (!target.contains(clicked)) clicked = null;
  });
}
