// Starts the page. Each module looks after one part of it, and redraws that part as the state changes.

import { setUpCircuits } from "./circuits/circuits.js";
import { setUpMachines } from "./circuits/machines.js";
import { setUpSchematic } from "./circuits/schematic.js";
import { byId } from "./controls/dom.js";
import { setUpMenus } from "./controls/menus.js";
import { setUpTabs } from "./controls/tabs.js";
import { onTheme, setUpTheme } from "./controls/theme.js";
import { setUpExplore } from "./explore/explore.js";
import { setUpExports } from "./files/exports.js";
import { setUpFiles } from "./files/files.js";
import { setUpGadgets } from "./gadgets/gadgets.js";
import { setUpScenarios } from "./gadgets/scenarios.js";
import { setUpGuide } from "./help/guide.js";
import { setUpKeys } from "./help/keys.js";
import { Disc } from "./plane/disc.js";
import { setUpInspector } from "./plane/inspector.js";
import { setUpNavigation } from "./plane/navigation.js";
import { setUpTime } from "./plane/playback.js";
import { setUpPointer } from "./plane/pointer.js";
import { chooseTool, setUpTools } from "./plane/tools.js";
import { setUpMissing } from "./rules/missing.js";
import { setUpRules } from "./rules/rules.js";
import { setUpSearch } from "./rules/search.js";
import { setUpStates } from "./rules/states.js";
import { setUpBusySign } from "./server/busy.js";
import { command, onState, store } from "./server/store.js";

setUpTheme();
setUpTabs();
setUpMenus();
setUpBusySign();

export const disc = new Disc(byId("disc"));
onState((state, before) => disc.show(state, before, store.geometry));
onTheme(() => disc.redraw());

setUpTools();
setUpInspector(disc);
setUpNavigation(disc);
setUpTime(disc);
setUpSchematic();
setUpMissing();
setUpSearch();
setUpScenarios();
setUpRules();
setUpGadgets();
setUpStates();
setUpCircuits();
setUpMachines();
setUpExplore();
setUpFiles();
setUpExports();
setUpGuide();

await command("refresh");
setUpPointer(disc);
setUpKeys(disc);
chooseTool("move");
