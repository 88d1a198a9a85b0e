// The tabs of the side panel.
import { byId } from "./dom.js";

const tabs = [...document.querySelectorAll("[data-tab]")];
const listeners = [];

export function showTab(name) {
  for (const tab of tabs) {
    const isChosen = tab.dataset.tab === name;
    tab.ariaSelected = isChosen;
    // Tab goes from the chosen tab into its panel, and the arrows go to the other tabs.
    tab.tabIndex = isChosen ? 0 : -1;
    byId(tab.dataset.tab).hidden = !isChosen;
  }
  for (const listener of listeners) listener(name);
}

/** Calls `listener(name)` when a tab is shown. */
export function onTab(listener) {
  listeners.push(listener);
}

/** Shows the tab that an element is on. */
export function reveal(node) {
  showTab(node.closest("[role=tabpanel]").id);
}

/** Shows the tab that lies so many places on, with the focus on it. */
export function moveAlongTabs(places) {
  const now = tabs.findIndex((tab) => tab.ariaSelected === "true");
  const tab = tabs.at((now + places) % tabs.length);
  showTab(tab.dataset.tab);
  tab.focus();
}

function moveByArrow(event) {
  const places = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!places || event.shiftKey) return;
  event.stopPropagation();
  moveAlongTabs(places);
}

export function setUpTabs() {
  for (const tab of tabs) {
    tab.onclick = () => showTab(tab.dataset.tab);
    tab.onkeydown = moveByArrow;
  }
  showTab("scenarios");
}
