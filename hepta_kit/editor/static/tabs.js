// The tabs of the side panel.
import { byId } from "./dom.js";

const tabs = document.querySelectorAll("[data-tab]");

export function showTab(name) {
  for (const tab of tabs) {
    const isChosen = tab.dataset.tab === name;
    tab.ariaSelected = isChosen;
    byId(tab.dataset.tab).hidden = !isChosen;
  }
}

/** Shows the tab that an element is on. */
export function reveal(node) {
  showTab(node.closest("[role=tabpanel]").id);
}

export function setUpTabs() {
  for (const tab of tabs) tab.onclick = () => showTab(tab.dataset.tab);
  showTab("scenarios");
}
