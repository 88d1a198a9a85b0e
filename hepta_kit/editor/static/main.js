import { Disc } from "./disc.js";
import { byId } from "./dom.js";
import { setUpFiles } from "./files.js";
import { setUpGadgets } from "./gadgets.js";
import { setUpKeys } from "./keys.js";
import { setUpMissing } from "./missing.js";
import { setUpRules } from "./rules.js";
import { setUpScenarios } from "./scenarios.js";
import { setUpStates } from "./states.js";
import { command, onState, query } from "./store.js";
import { setUpTime } from "./time.js";
import { chooseTool, setUpTools } from "./tools.js";

function showTab(name) {
  for (const tab of document.querySelectorAll("[data-tab]")) {
    tab.ariaSelected = tab.dataset.tab === name;
    tab.onclick = () => showTab(tab.dataset.tab);
    byId(tab.dataset.tab).hidden = tab.dataset.tab !== name;
  }
}

showTab("scenarios");
const geometry = await query("geometry");
export const disc = new Disc(byId("disc"), geometry);
onState((state, before) => disc.show(state, before));
setUpTools(disc);
setUpTime(disc);
setUpMissing();
setUpScenarios();
setUpRules();
setUpGadgets();
setUpStates();
setUpFiles(geometry.exporters);
document
  .querySelector('nav [data-tool="stamp"]')
  .addEventListener("click", () => showTab("gadgets"));
await command("refresh");
setUpKeys();
chooseTool("move");
