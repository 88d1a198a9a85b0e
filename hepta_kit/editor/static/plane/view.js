// The disc in the middle of the window, which shows the present state.
import { byId } from "../controls/dom.js";
import { onTheme } from "../controls/theme.js";
import { onState, store } from "../server/store.js";
import { Disc } from "./disc.js";

export const disc = new Disc(byId("disc"));

export function setUpView() {
  onState((state, before) => disc.show(state, before, store.geometry));
  onTheme(() => disc.redraw());
}
