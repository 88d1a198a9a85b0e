// Starts the page. Each module looks after one part of it, and redraws that part as the state changes.
import { setUpBusySign } from "./busy.js";
import { Disc } from "./disc.js";
import { byId } from "./dom.js";
import { setUpFiles } from "./files.js";
import { setUpGadgets } from "./gadgets.js";
import { setUpInspector } from "./inspector.js";
import { setUpKeys } from "./keys.js";
import { setUpMenus } from "./menus.js";
import { setUpMissing } from "./missing.js";
import { setUpNavigation } from "./navigation.js";
import { setUpPointer } from "./pointer.js";
import { setUpRules } from "./rules.js";
import { setUpScenarios } from "./scenarios.js";
import { query } from "./server.js";
import { setUpStates } from "./states.js";
import { command, onState } from "./store.js";
import { setUpTabs } from "./tabs.js";
import { setUpTime } from "./time.js";
import { chooseTool, setUpTools } from "./tools.js";

setUpTabs();
setUpMenus();
setUpBusySign();

const geometry = await query("geometry");
export const disc = new Disc(byId("disc"), geometry);
onState((state, before) => disc.show(state, before));

setUpTools();
setUpInspector(disc);
setUpNavigation(disc);
setUpPointer(disc);
setUpTime(disc);
setUpMissing();
setUpScenarios();
setUpRules();
setUpGadgets();
setUpStates();
setUpFiles(geometry.exporters);

await command("refresh");
setUpKeys();
chooseTool("move");
