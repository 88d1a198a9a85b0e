// What shows under the mouse: the cell's rule in the corner, and where a stamp would fall.

import { byId, element } from "../controls/dom.js";
import { rulePicture } from "../controls/pictures.js";
import { slowQuery } from "../server/busy.js";
import { query } from "../server/requests.js";
import { latest, onState, store } from "../server/store.js";
import { onTool, placeAt, reference, tools } from "./tools.js";

const PICTURE_SIZE = 54;

let disc;
let hovered = null;

/** Notes which tile the mouse is over, or null if it is over none. */
export function hover(tile) {
  if (tile === hovered) return;
  hovered = tile;
  inspect();
}

export const inspect = latest(async () => {
  if (!store.state) return;
  const tile = hovered;
  const { view } = store.state;
  let cell = null;
  let stamped = [];
  if (tile !== null) {
    cell = await query("hover", { at: reference(tile) });
    if (tools.name === "stamp" && tools.gadget) {
      const stamp = { ...tools.gadget, ...placeAt(tile) };
      stamped = (await slowQuery("Building the gadget…", "preview", stamp)).cells;
    }
    if (tools.name === "paste") stamped = (await query("preview_paste", placeAt(tile))).cells;
  }
  const isOvertaken = view !== store.state.view || tools.stroke;
  if (isOvertaken) return;

  disc.preview = new Map(stamped);
  disc.highlighted = tile === null ? [] : [tile];
  if (tools.trackStart?.choices === tools.choices) {
    const [startView, startTile] = tools.trackStart.at;
    if (startView === view) disc.highlighted.push(startTile);
  }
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

export function setUpInspector(theDisc) {
  disc = theDisc;
  onTool(inspect);
  onState((state, before) => {
    if (state.view !== before?.view) hovered = disc.hasKeyboard ? 0 : null;
    inspect();
  });
}
