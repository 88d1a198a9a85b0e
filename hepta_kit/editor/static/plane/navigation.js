// The controls over the disc: going to an address, zooming, fitting, and showing addresses.
import { byId } from "../controls/dom.js";
import { query } from "../server/requests.js";
import { command, latest, onState } from "../server/store.js";
import { MIDDLE } from "./disc.js";
import { reference } from "./tools.js";
import { disc } from "./view.js";

const ZOOM_STEP = 1.3;
const MOST_ZOOM = 8;
// A fitted pattern leaves a little of the plane showing round it.
const FITTED_SHARE = 0.9;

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

export function isFollowing() {
  return byId("follow").ariaPressed === "true";
}

/** Sets whether the view keeps the locomotive in the middle as a run goes on. */
export function setFollowing(isWanted) {
  byId("follow").ariaPressed = isWanted;
}

/** Brings the pattern to the middle, and zooms until it fills the view. */
export async function fitPattern() {
  const state = await command("fit");
  if (!state) return;
  disc.straighten();
  const drawn = [...state.cells].flatMap((letter, tile) =>
    letter === state.plane.quiescent ? [] : [tile],
  );
  const reach = disc.reachOf([...drawn, ...state.unknown, ...state.trackCells]);
  disc.zoom = 1;
  if (reach > 0 && state.outOfSight === 0) zoomBy(FITTED_SHARE / reach);
}

/** Moves to the nearest view that a picture can have: with a cell in the middle, and upright. */
export async function straightenView() {
  const tile = disc.tileAt(MIDDLE);
  const turn = disc.uprightTurn(tile);
  if (tile !== 0 || turn !== 0) await command("centre", { at: reference(tile), turn });
  disc.straighten();
}

async function goToTypedAddress(event) {
  event.preventDefault();
  const input = byId("address");
  const address = input.value;
  input.value = "";
  disc.canvas.focus();
  disc.isKeyboardLatest = true;
  if (await command("go_to", { address })) return;
  input.value = address;
  input.focus();
}

const showAddresses = latest(async () => {
  disc.labels = byId("labels").ariaPressed === "true" ? await query("labels") : null;
  disc.redraw();
});

function toggleAddresses({ currentTarget: button }) {
  button.ariaPressed = button.ariaPressed !== "true";
  showAddresses();
}

export function setUpNavigation() {
  byId("zoom-in").onclick = zoomIn;
  byId("zoom-out").onclick = zoomOut;
  byId("home").onclick = goHome;
  byId("fit").onclick = fitPattern;
  byId("out-of-sight").onclick = fitPattern;
  byId("go").onsubmit = goToTypedAddress;
  byId("labels").onclick = toggleAddresses;
  onState((state, before) => {
    byId("address").placeholder = `at ${state.centre}`;
    byId("title").textContent = state.title;
    byId("out-of-sight").hidden = state.outOfSight === 0 || state.outOfSight < state.population;
    if (state.view !== before?.view) showAddresses();
  });
}
