// Starts the page. Each module looks after one part, and redraws it whenever the state changes.
//
// server/    the requests, the state that answers them, and the sign for slow work
// controls/  what every part is built from: fields, forms, dialogs, menus, tabs and icons
// header/    saving, the history, exporting, the guide and the keyboard
// plane/     the disc, its tools and the playback bar
// rules/, gadgets/, circuits/, explore/   the tabs of the side panel

import { setUpCircuits } from "./circuits/circuits.js";
import { setUpMachines } from "./circuits/machines.js";
import { setUpSchematic } from "./circuits/schematic.js";
import { setUpFocus } from "./controls/focus.js";
import { setUpIcons } from "./controls/icons.js";
import { setUpMenus } from "./controls/menus.js";
import { setUpRepeats } from "./controls/repeats.js";
import { setUpTabs } from "./controls/tabs.js";
import { setUpTheme } from "./controls/theme.js";
import { setUpExplore } from "./explore/explore.js";
import { setUpObjects } from "./explore/objects.js";
import { setUpGadgets } from "./gadgets/gadgets.js";
import { setUpScenarios } from "./gadgets/scenarios.js";
import { setUpExports } from "./header/exports.js";
import { setUpFiles } from "./header/files.js";
import { setUpGuide } from "./header/guide.js";
import { setUpHistory } from "./header/history.js";
import { setUpKeys } from "./header/keys.js";
import { setUpInspector } from "./plane/inspector.js";
import { setUpNavigation } from "./plane/navigation.js";
import { setUpPlayback } from "./plane/playback.js";
import { setUpPointer } from "./plane/pointer.js";
import { chooseTool, setUpTools } from "./plane/tools.js";
import { setUpView } from "./plane/view.js";
import { setUpMissing } from "./rules/missing.js";
import { setUpRules } from "./rules/rules.js";
import { setUpSearch } from "./rules/search.js";
import { setUpStates } from "./rules/states.js";
import { setUpTrack } from "./rules/track.js";
import { setUpBusySign } from "./server/busy.js";
import { command } from "./server/store.js";

setUpTheme();
setUpIcons();
setUpFocus();
setUpRepeats();
setUpTabs();
setUpMenus();
setUpBusySign();

setUpView();
setUpTools();
setUpInspector();
setUpNavigation();
setUpPlayback();
setUpSchematic();
setUpMissing();
setUpSearch();
setUpScenarios();
setUpRules();
setUpGadgets();
setUpStates();
setUpTrack();
setUpCircuits();
setUpMachines();
setUpExplore();
setUpObjects();
setUpFiles();
setUpHistory();
setUpExports();
setUpGuide();

// The mouse and the keys have nothing to work on until the first state has come.
await command("refresh");
setUpPointer();
setUpKeys();
chooseTool("move");
