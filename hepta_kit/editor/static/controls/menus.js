// The header's menus. Each is a popover, which the browser opens and closes by itself.
import { giveFocus } from "./focus.js";

const GAP_PIXELS = 4;

/** Closes any open menu, and returns whether there was one. */
export function closeMenus() {
  const menu = document.querySelector(".menu:popover-open");
  menu?.hidePopover();
  return menu !== null;
}

export function isMenuOpen() {
  return document.querySelector(".menu:popover-open") !== null;
}

function moveByArrow(menu, event) {
  const places = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (!places || event.shiftKey) return;
  event.preventDefault();
  event.stopPropagation();
  menu.togglePopover(true);
  const items = [...menu.querySelectorAll("button:enabled")];
  const now = items.indexOf(document.activeElement);
  const next = now < 0 ? Math.min(places, 0) : now + places;
  items.at(next % items.length).focus();
}

function setUpMenu(title) {
  const menu = title.popoverTargetElement;
  menu.addEventListener("beforetoggle", ({ newState }) => {
    const { left, bottom } = title.getBoundingClientRect();
    Object.assign(menu.style, { left: `${left}px`, top: `${bottom + GAP_PIXELS}px` });
    title.ariaExpanded = newState === "open";
  });
  // This comes before the item's own action, so a dialog that it opens returns to the title.
  const close = ({ target, detail: clickCount }) => {
    if (!target.closest("button")) return;
    menu.hidePopover();
    giveFocus(title, clickCount > 0);
  };
  menu.addEventListener("click", close, { capture: true });
  menu.addEventListener("focusout", ({ relatedTarget }) => {
    if (relatedTarget && relatedTarget !== title && !menu.contains(relatedTarget)) closeMenus();
  });
  for (const node of [title, menu]) node.onkeydown = (event) => moveByArrow(menu, event);
}

export function setUpMenus() {
  for (const title of document.querySelectorAll("[popovertarget]")) setUpMenu(title);
}
