// What shows under the mouse: the cell's rule in the corner, and what the tool would draw there.

import { byId, element } from "../controls/dom.js";
import { rulePicture } from "../controls/pictures.js";
import { slowQuery } from "../server/busy.js";
import { query } from "../server/requests.js";
import { latest, onState, store } from "../server/store.js";
import { onTool, placeAt, reference, tools, trackStart } from "./tools.js";
import { disc } from "./view.js";

const PICTURE_SIZE = 54;

let hovered = null;

/** Notes which tile the mouse is over, or null if it is over none. */
export function hover(tile) {
  if (tile === hovered) return;
  hovered = tile;
  inspect();
}

export function hoveredTile() {
  return hovered;
}

/** Resolves to the `[tile, state]` pairs that a click on a tile would draw. */
async function previewAt(tile) {
  let answer = { cells: [] };
  if (tools.name === "stamp" && tools.gadget) {
    const stamp = { ...tools.gadget, ...placeAt(tile) };
    answer = await slowQuery("Building the gadget…", "preview", stamp);
  } else if (tools.name === "paste") {
    answer = await query("preview_paste", placeAt(tile));
  } else if (trackStart()) {
    const track = { start: trackStart(), end: reference(tile), state: tools.letter };
    answer = await slowQuery("Finding a way…", "preview_track", track);
  }
  return answer.cells;
}

const inspect = latest(async () => {
  if (!store.state) return;
  const tile = hovered;
  const { view } = store.state;
  const cell = tile === null ? null : await query("hover", { at: reference(tile) });
  const preview = tile === null ? [] : await previewAt(tile);
  const isOvertaken = view !== store.state.view || tools.stroke;
  if (isOvertaken) return;

  disc.preview = new Map(preview);
  disc.highlighted = tile === null ? [] : [tile];
  const [startView, startTile] = trackStart() ?? [];
  if (startView === view) disc.highlighted.push(startTile);
  disc.redraw();
  byId("inspector").replaceChildren(...(cell ? describe(cell) : []));
});

function describe({ address, ring, neighbourhood, next, rule }) {
  const text = next ? `${neighbourhood}:${next}` : neighbourhood;
  let verdict = "no rule";
  if (rule) verdict = `rule ${rule.number}`;
  else if (next) verdict = "no rule; it stays";
  const lines = [
    element("strong", {}, address),
    element("code", {}, text),
    element("small", {}, `${verdict} · ring ${ring}`),
  ];
  return [rulePicture(text, PICTURE_SIZE, store.state.plane.states), element("div", {}, lines)];
}

export function setUpInspector() {
  onTool(inspect);
  onState((state, before) => {
    if (state.view !== before?.view) hovered = disc.hasKeyboard ? 0 : null;
    inspect();
  });
}
