// The page's icons. Each is a line drawing on a square of 20 units, in the colour of the text.
import { element, svg } from "./dom.js";

const HEPTAGON = "M10 2.3l6.2 3 1.5 6.7-4.3 5.4H6.6L2.3 12l1.5-6.7z";

const OUTLINES = {
  move: "M10 2v16M2 10h16M7.5 4.5L10 2l2.5 2.5M7.5 15.5L10 18l2.5-2.5M4.5 7.5L2 10l2.5 2.5M15.5 7.5L18 10l-2.5 2.5",
  paint: "M17 3c-3 1-7 5-9 8l2 2c3-2 6-6 7-10zM8 11c-4 0-2 4-5 6 4 1 7-1 7-4",
  track: "M2 16a2 2 0 1 0 4 0 2 2 0 1 0-4 0M14 4a2 2 0 1 0 4 0 2 2 0 1 0-4 0M6 16c8 0 0-12 8-12",
  stamp: "M4 17.5h12M3.5 14.5v-3h4.5c1-3-1-4-1-6a3 3 0 0 1 6 0c0 2-2 3-1 6h4.5v3z",
  port: "M2 10h10M9 6.5l3.5 3.5L9 13.5M11 3h6v14h-6",
  unknown: `${HEPTAGON}M8 8a2 2 0 1 1 3 1.7c-1 .6-1 1-1 1.8M10 14v.1`,
  select: "M3 6V3h3M8.5 3h3M14 3h3v3M17 8.5v3M17 14v3h-3M11.5 17h-3M6 17H3v-3M3 11.5v-3",
  undo: "M7 3L3 7l4 4M3 7h9a4.5 4.5 0 0 1 0 9H7",
  redo: "M13 3l4 4-4 4M17 7H8a4.5 4.5 0 0 0 0 9h5",
  theme: "M3 10a7 7 0 1 0 14 0 7 7 0 1 0-14 0M10 3v14M12 3.5v13M14 4.5v11M15.5 6v8",
  help: "M2.5 10a7.5 7.5 0 1 0 15 0 7.5 7.5 0 1 0-15 0M8 8a2 2 0 1 1 3 1.7c-1 .6-1 1-1 1.8M10 14v.1",
  home: "M2.5 10L10 3l7.5 7M5 8v9h10V8M8.5 17v-5h3v5",
  fit: "M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4M7.5 10a2.5 2.5 0 1 0 5 0 2.5 2.5 0 1 0-5 0",
  plus: "M4 10h12M10 4v12",
  minus: "M4 10h12",
  follow: "M4.5 10a5.5 5.5 0 1 0 11 0 5.5 5.5 0 1 0-11 0M10 2v4.5M10 13.5V18M2 10h4.5M13.5 10H18",
  addresses: "M8 3L6 17M14 3l-2 14M3.5 7.5H17M3 12.5h13.5",
  expand: "M12 3h5v5M17 3l-5.5 5.5M8 17H3v-5M3 17l5.5-5.5",
  rewind: "M4 4v12M16 4l-8 6 8 6z",
  back: "M13 4l-6 6 6 6",
  forward: "M7 4l6 6-6 6",
  play: "M6 3.5L16 10 6 16.5z",
  pause: "M7 4v12M13 4v12",
  remove: "M5.5 5.5l9 9M14.5 5.5l-9 9",
  edit: "M3.5 16.5l1-4 9-9 3 3-9 9zM11.5 5.5l3 3",
  scenarios: "M2.5 5.5l2 2 3-4M2.5 14l2 2 3-4M10.5 6h7M10.5 14.5h7",
  rules: "M3 4h14v12H3zM3 8h14M3 12h14M8 4v12",
  gadgets: "M10 2.5l7 3.5v8l-7 3.5L3 14V6zM3 6l7 3.5L17 6M10 9.5v8",
  states:
    "M6.5 6a3.5 3.5 0 1 0 7 0 3.5 3.5 0 1 0-7 0M2 14a3.5 3.5 0 1 0 7 0 3.5 3.5 0 1 0-7 0M11 14a3.5 3.5 0 1 0 7 0 3.5 3.5 0 1 0-7 0",
  circuits: "M2 7.5h5v5H2zM13 2.5h5v5h-5zM13 12.5h5v5h-5zM7 10h3M13 5h-3v10h3",
  machines: "M2.5 4h15v12h-15zM6 8l2.5 2L6 12M10.5 12.5H14",
  explore: "M3 8.5a5.5 5.5 0 1 0 11 0 5.5 5.5 0 1 0-11 0M12.5 12.5l5 5",
};

export function icon(name) {
  const attributes = { class: "icon", viewBox: "0 0 20 20", "aria-hidden": "true" };
  return svg("svg", attributes, svg("path", { d: OUTLINES[name] }));
}

/** Makes a button that shows only an icon. Its label is also its tooltip. */
export function iconButton(name, label, onclick) {
  const attributes = { type: "button", class: "plain", "aria-label": label, title: label, onclick };
  return element("button", attributes, icon(name));
}

/** Gives each element that has a `data-icon` that icon. */
export function setUpIcons() {
  for (const node of document.querySelectorAll("[data-icon]")) {
    node.prepend(icon(node.dataset.icon));
  }
}
