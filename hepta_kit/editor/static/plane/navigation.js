// The controls over the disc: going to an address, zooming, and showing addresses.
import { byId } from "../controls/dom.js";
import { query } from "../server/requests.js";
import { command, latest, onState } from "../server/store.js";

const ZOOM_STEP = 1.3;
const MOST_ZOOM = 8;

let disc;

export function zoomBy(factor) {
  disc.zoom = Math.min(Math.max(disc.zoom * factor, 1), MOST_ZOOM);
  disc.redraw();
}

export function zoomIn() {
  zoomBy(ZOOM_STEP);
}

export function zoomOut() {
  zoomBy(1 / ZOOM_STEP);
}

export function goHome() {
  disc.zoom = 1;
  command("go_to", { address: "0" });
}

function goToTypedAddress(event) {
  event.preventDefault();
  const input = byId("address");
  command("go_to", { address: input.value });
  input.value = "";
  disc.canvas.focus();
  disc.isKeyboardLatest = true;
}

const showAddresses = latest(async () => {
  disc.labels = byId("labels").checked ? await query("labels") : null;
  disc.redraw();
});

export function setUpNavigation(theDisc) {
  disc = theDisc;
  byId("zoom-in").onclick = zoomIn;
  byId("zoom-out").onclick = zoomOut;
  byId("home").onclick = goHome;
  byId("go").onsubmit = goToTypedAddress;
  byId("labels").onchange = showAddresses;
  onState((state, before) => {
    byId("address").placeholder = `at ${state.centre}`;
    byId("title").textContent = state.title;
    if (state.view !== before?.view) showAddresses();
  });
}
