// Starts the page. Each module looks after one part of it, and redraws that part as the state changes.
import { setUpBusySign } from "./busy.js";
import { setUpCircuits } from "./circuits.js";
import { Disc } from "./disc.js";
import { byId } from "./dom.js";
import { setUpExplore } from "./explore.js";
import { setUpExports } from "./exports.js";
import { setUpFiles } from "./files.js";
import { setUpGadgets } from "./gadgets.js";
import { setUpGuide } from "./guide.js";
import { setUpInspector } from "./inspector.js";
import { setUpKeys } from "./keys.js";
import { setUpMachines } from "./machines.js";
import { setUpMenus } from "./menus.js";
import { setUpMissing } from "./missing.js";
import { setUpNavigation } from "./navigation.js";
import { setUpPointer } from "./pointer.js";
import { setUpRules } from "./rules.js";
import { setUpScenarios } from "./scenarios.js";
import { setUpSchematic } from "./schematic.js";
import { setUpSearch } from "./search.js";
import { setUpStates } from "./states.js";
import { command, onState, store } from "./store.js";
import { setUpTabs } from "./tabs.js";
import { onTheme, setUpTheme } from "./theme.js";
import { setUpTime } from "./time.js";
import { chooseTool, setUpTools } from "./tools.js";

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
