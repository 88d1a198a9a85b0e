// The schematic beside the disc, with the locomotives and the states of the parts on it.

import { byId, element, svg } from "../controls/dom.js";
import { lookOf, onTheme } from "../controls/theme.js";
import { isFollowing, setFollowing } from "../plane/navigation.js";
import { slowQuery } from "../server/busy.js";
import { command, latest, onState, store } from "../server/store.js";

// A schematic of more parts takes long enough to arrange that the user should ask for it.
const MOST_PARTS_DRAWN_UNASKED = 40;
const LOCOMOTIVE_RADIUS = 3.6;
const LEAST_LOCOMOTIVE_PIXELS = 4.5;
const MOST_PIXELS_PER_POINT = 2.6;
const ZOOM_STEP = 1.4;
const MOST_ZOOM = 16;

const sheet = byId("schematic-sheet");
/** The schematic that is showing, with its `node`, and its `groups` by the name of a part. */
let drawn = null;
let zoom = 1;

function shapeNode({ tag, text, ...attributes }) {
  return svg(tag, attributes, text);
}

function symbolNode({ name, kind, isPort, box, shapes }) {
  const [x, y, width, height] = box;
  const visit = () => {
    setFollowing(false);
    command("show_part", { name, is_port: isPort });
  };
  const onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.stopPropagation();
    visit();
  };
  const label = `Go to ${isPort ? "the port " : ""}${name}`;
  return svg(
    "g",
    {
      class: isPort ? "symbol gate" : "symbol",
      role: "button",
      tabindex: 0,
      "aria-label": label,
      onclick: visit,
      onkeydown,
    },
    svg("title", {}, `${name}: ${kind}`),
    svg("rect", { class: "halo", x, y, width, height, rx: 3 }),
    svg("g", { class: "shapes" }, shapes.map(shapeNode)),
  );
}

const draw = latest(async () => {
  byId("draw-schematic").hidden = true;
  const asked = store.state.circuit?.number;
  const { schematic } = await slowQuery("Drawing the schematic…", "schematic").catch((error) => {
    if (asked === store.state.circuit?.number) offerToDraw(error.isCancelled ? "" : error.message);
    return {};
  });
  if (!schematic || schematic.number !== store.state.circuit?.number) return;
  const symbols = schematic.symbols.map((symbol) => ({ ...symbol, node: symbolNode(symbol) }));
  const locomotives = svg("g", { class: "locomotives" });
  const node = svg(
    "svg",
    { viewBox: schematic.box.join(" ") },
    svg("g", { class: "tracks" }, schematic.tracks.map(shapeNode)),
    symbols.map((symbol) => symbol.node),
    locomotives,
  );
  drawn = { ...schematic, symbols, node, locomotives, radius: LOCOMOTIVE_RADIUS };
  zoom = 1;
  sheet.replaceChildren(node);
  fit();
  // Only now can the server say where the locomotives are on it.
  await command("refresh");
});

function offerToDraw(reason) {
  byId("draw-schematic").hidden = false;
  sheet.replaceChildren(element("p", { class: "quiet" }, reason));
}

function fit() {
  // A sheet that is hidden has no size to fit to.
  if (!drawn || sheet.offsetWidth === 0 || sheet.offsetHeight === 0) return;
  const [, , width, height] = drawn.box;
  const scales = [sheet.offsetWidth / width, sheet.offsetHeight / height, MOST_PIXELS_PER_POINT];
  const scale = Math.min(...scales) * zoom;
  drawn.radius = Math.max(LOCOMOTIVE_RADIUS, LEAST_LOCOMOTIVE_PIXELS / scale);
  drawn.node.style.setProperty("--pixel", 1 / scale);
  drawn.node.setAttribute("width", Math.floor(width * scale));
  drawn.node.setAttribute("height", Math.floor(height * scale));
  for (const dot of drawn.locomotives.children) dot.setAttribute("r", drawn.radius);
}

function zoomBy(factor) {
  const middle = (scroll, seen, whole) => (scroll + seen / 2) / whole;
  const across = middle(sheet.scrollLeft, sheet.clientWidth, sheet.scrollWidth);
  const down = middle(sheet.scrollTop, sheet.clientHeight, sheet.scrollHeight);
  zoom = Math.min(Math.max(zoom * factor, 1), MOST_ZOOM);
  fit();
  sheet.scrollLeft = across * sheet.scrollWidth - sheet.clientWidth / 2;
  sheet.scrollTop = down * sheet.scrollHeight - sheet.clientHeight / 2;
}

/** Returns the point that lies some share of the way along a line. */
function pointAlong(points, share) {
  const strokes = points.slice(1).map(([x, y], index) => {
    const [fromX, fromY] = points[index];
    return { fromX, fromY, x, y, length: Math.hypot(x - fromX, y - fromY) };
  });
  let left = share * strokes.reduce((sum, { length }) => sum + length, 0);
  for (const { fromX, fromY, x, y, length } of strokes) {
    if (left < length) {
      return [fromX + ((x - fromX) * left) / length, fromY + ((y - fromY) * left) / length];
    }
    left -= length;
  }
  return points.at(-1);
}

function keepInSight(node) {
  if (!node) return;
  const { x, y } = node.getBoundingClientRect();
  const frame = sheet.getBoundingClientRect();
  if (x < frame.left || x > frame.right) sheet.scrollLeft += x - frame.left - frame.width / 2;
  if (y < frame.top || y > frame.bottom) sheet.scrollTop += y - frame.top - frame.height / 2;
}

function toggleDisc() {
  const button = byId("schematic-alone");
  button.ariaPressed = button.ariaPressed !== "true";
}

function showMotion() {
  const { circuit, plane } = store.state;
  if (!drawn || drawn.number !== circuit?.number) return;
  const dots = circuit.locomotives.map(({ wire, along, colour }) => {
    const [cx, cy] = pointAlong(drawn.wires[wire], along);
    const fill = lookOf(plane.states.find(({ letter }) => letter === colour)).colour;
    return svg("circle", {
      cx,
      cy,
      r: drawn.radius,
      fill,
      role: "img",
      "aria-label": "A locomotive",
    });
  });
  drawn.locomotives.replaceChildren(...dots);
  for (const symbol of drawn.symbols.filter(({ isPort }) => !isPort)) {
    const isBusy = circuit.busy.includes(symbol.name);
    symbol.node.classList.toggle("busy", isBusy);
    symbol.node.ariaDescription = isBusy ? "A locomotive is in it" : null;
    const shapes = circuit.symbols[symbol.name] ?? symbol.shapes;
    const look = JSON.stringify(shapes);
    if (look !== symbol.look) symbol.node.lastChild.replaceChildren(...shapes.map(shapeNode));
    symbol.look = look;
  }
  if (zoom > 1 && isFollowing()) keepInSight(dots[0] ?? sheet.querySelector(".busy"));
}

function showCircuit({ circuit }, before) {
  byId("schematic").hidden = !circuit;
  if (circuit && circuit.number !== before?.circuit?.number) {
    drawn = null;
    // Its locomotive would otherwise be out of sight within a few steps.
    setFollowing(true);
    sheet.replaceChildren();
    byId("circuit-size").textContent = circuit.size;
    if (circuit.partCount <= MOST_PARTS_DRAWN_UNASKED) draw();
    else offerToDraw(`With ${circuit.partCount} parts, the schematic is slow to arrange.`);
  }
  showMotion();
}

export function setUpSchematic() {
  byId("draw-schematic").onclick = () => draw();
  byId("schematic-in").onclick = () => zoomBy(ZOOM_STEP);
  byId("schematic-out").onclick = () => zoomBy(1 / ZOOM_STEP);
  byId("schematic-alone").onclick = toggleDisc;
  new ResizeObserver(fit).observe(sheet);
  onState(showCircuit);
  onTheme(() => store.state && showMotion());
}
