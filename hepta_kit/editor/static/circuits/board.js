// The wiring board: boxes that can be moved, and ports that are joined by choosing two of them.
import { byId, element, RowList, svg } from "../controls/dom.js";
import { isBoardShowing } from "../controls/surface.js";
import { command } from "../server/store.js";
import { routeWires } from "./wires.js";

const DRAG_PIXELS = 4;
const GRID_PIXELS = 8;
const PIXELS_PER_KEY = 16;
// Wires may pass round the outermost boxes.
const ROOM_TO_SPARE_PIXELS = 32;
const HINT = "Click a port, and then the port to join it to.";

export const board = {
  /** The server's description of the circuit. */
  wiring: null,
  /** The id of the box whose settings are showing. */
  selected: null,
  /** The ids of the boxes that a fault blames. */
  blamed: [],
  onSelect: () => {},
};
/** The first of the two ports of a new wire, as `{ end, isSource }`. */
let firstPort = null;

export function selectBox(id) {
  const isNew = id !== board.selected;
  board.selected = id;
  markBoxes();
  board.onSelect();
  if (isNew) document.querySelector(".box.selected")?.scrollIntoView({ block: "nearest" });
}

/** Returns the id of the box that keys work on: the one with the focus, or else the selected one. */
function boxInHand() {
  return document.activeElement.closest(".box")?.dataset.box ?? board.selected;
}

/** Moves the selected box a little way, in a direction on the screen. */
export function nudgeSelectedBox([right, up]) {
  boxes.get(boxInHand())?.moveBy(right * PIXELS_PER_KEY, -up * PIXELS_PER_KEY);
}

export function removeSelectedBox() {
  const box = boxInHand();
  if (boxes.get(box)) command("remove_box", { box });
}

/** Forgets a wire that has only one end so far, and returns whether there was one. */
export function dropLooseWire() {
  const hadOne = firstPort !== null;
  firstPort = null;
  if (hadOne) markBoxes();
  return hadOne;
}

function choosePort(port) {
  if (!firstPort || firstPort.isSource === port.isSource) {
    firstPort = firstPort?.end === port.end ? null : port;
    markBoxes();
    return;
  }
  const [source, target] = port.isSource ? [port, firstPort] : [firstPort, port];
  dropLooseWire();
  command("join_ports", { source: source.end, target: target.end });
}

function portOf(button) {
  return { end: button.dataset.end, isSource: button.classList.contains("source") };
}

/** Joins two ports if the mouse was dragged from one to the other. */
function finishDraggedWire(event) {
  const other = document.elementFromPoint(event.clientX, event.clientY)?.closest(".pin");
  if (!other || other === event.currentTarget) return;
  firstPort = portOf(event.currentTarget);
  choosePort(portOf(other));
  event.currentTarget.dataset.wasDragged = true;
}

function portButton(box, port, isSource) {
  const end = box.gadget ? `${box.name}.${port}` : port;
  const onclick = ({ currentTarget: button }) => {
    if (!button.dataset.wasDragged) choosePort({ end, isSource });
    delete button.dataset.wasDragged;
  };
  const attributes = {
    class: isSource ? "pin source" : "pin target",
    "data-end": end,
    "aria-label": `${isSource ? "From" : "To"} ${end}`,
    onclick,
    onpointerdown: (event) => event.currentTarget.setPointerCapture(event.pointerId),
    onpointerup: finishDraggedWire,
  };
  return element("button", attributes, box.gadget ? port : (box.colours ?? ""));
}

function describe({ gadget, settings, colours }) {
  if (!gadget) return colours === null ? "way out" : "way in";
  const values = settings.map(({ value, follows }) => (follows ? `by ${follows}` : value));
  return [gadget, ...values].join(" ");
}

/** One box. Its buttons outlast a redrawing, so that they keep the focus. */
class Box {
  #handle;
  #pins = element("div", { class: "pins" });
  #box;
  #drag = null;
  #place;

  constructor(id) {
    this.#handle = element("button", {
      class: "handle",
      onclick: () => selectBox(id),
      onpointerdown: (event) => this.#grab(event),
      onpointermove: (event) => this.#dragTo(event),
      onpointerup: () => this.#drop(),
    });
    this.node = element("div", { class: "box", "data-box": id }, this.#handle, this.#pins);
  }

  show(box) {
    const ports = (each) => JSON.stringify([each?.inputs, each?.outputs, each?.colours]);
    if (ports(box) !== ports(this.#box)) {
      this.#pins.replaceChildren(
        element(
          "div",
          {},
          box.inputs.map((port) => portButton(box, port, false)),
        ),
        element(
          "div",
          {},
          box.outputs.map((port) => portButton(box, port, true)),
        ),
      );
    }
    this.#box = box;
    this.node.classList.toggle("own-port", !box.gadget);
    this.#handle.ariaLabel = `${box.gadget ? "Part" : "Port"} ${box.name}`;
    this.#handle.replaceChildren(
      element("strong", {}, box.name),
      element("small", {}, describe(box)),
    );
    if (!this.#drag) this.#moveTo(box.x, box.y);
  }

  moveBy(right, down) {
    this.#moveTo(this.#place.x + right, this.#place.y + down);
    this.#sendPlace();
  }

  #moveTo(x, y) {
    const snapped = (value) => Math.max(Math.round(value / GRID_PIXELS) * GRID_PIXELS, 0);
    this.#place = { x: snapped(x), y: snapped(y) };
    Object.assign(this.node.style, { left: `${this.#place.x}px`, top: `${this.#place.y}px` });
  }

  #sendPlace() {
    command("move_box", { box: this.#box.id, ...this.#place });
  }

  #grab(event) {
    this.#handle.setPointerCapture(event.pointerId);
    this.#drag = { ...this.#place, fromX: event.clientX, fromY: event.clientY, hasMoved: false };
  }

  #dragTo({ clientX, clientY }) {
    if (!this.#drag) return;
    const { x, y, fromX, fromY } = this.#drag;
    if (Math.hypot(clientX - fromX, clientY - fromY) > DRAG_PIXELS) this.#drag.hasMoved = true;
    if (!this.#drag.hasMoved) return;
    const scale = this.node.getBoundingClientRect().width / this.node.offsetWidth;
    this.#moveTo(x + (clientX - fromX) / scale, y + (clientY - fromY) / scale);
    drawWires();
  }

  #drop() {
    if (this.#drag?.hasMoved) this.#sendPlace();
    this.#drag = null;
  }
}

const boxes = new RowList(
  byId("board-boxes"),
  (box) => box.id,
  (id) => new Box(id),
);

function pins() {
  return [...byId("board-boxes").querySelectorAll(".pin")];
}

function markBoxes() {
  for (const node of byId("board-boxes").children) {
    node.classList.toggle("selected", node.dataset.box === board.selected);
    const isBlamed = board.blamed.includes(node.dataset.box);
    node.classList.toggle("blamed", isBlamed);
    node.firstChild.title = isBlamed ? "It has a fault." : "";
  }
  for (const pin of pins()) {
    pin.ariaPressed = pin.dataset.end === firstPort?.end;
    pin.classList.toggle("loose", board.wiring?.looseEnds.includes(pin.dataset.end));
  }
  byId("board-hint").textContent = firstPort
    ? `Now choose the other end for ${firstPort.end}.`
    : HINT;
}

function drawWires() {
  const canvas = byId("board-wires");
  const origin = canvas.getBoundingClientRect();
  const places = new Map(pins().map((pin) => [pin.dataset.end, pin.getBoundingClientRect()]));
  const pointOn = (end, side) => {
    const place = places.get(end);
    return { x: place[side] - origin.x, y: place.y + place.height / 2 - origin.y };
  };
  const areas = [...byId("board-boxes").children].map((node) => {
    const { x, y, width, height } = node.getBoundingClientRect();
    return new DOMRect(x - origin.x, y - origin.y, width, height);
  });
  const wires = board.wiring.wires.filter(
    (wire) => places.has(wire.source) && places.has(wire.target),
  );
  const ends = wires.map(({ source, target }) => ({
    from: pointOn(source, "right"),
    to: pointOn(target, "left"),
  }));
  const paths = routeWires(ends, areas).map((d, index) =>
    svg("path", { d, class: wires[index].delay > 0 && "delayed" }),
  );
  canvas.replaceChildren(...paths);
  const drawn = canvas.getBBox();
  const furthest = (side) => Math.max(0, ...areas.map((area) => area[side]));
  canvas.setAttribute("width", furthest("right") + ROOM_TO_SPARE_PIXELS);
  canvas.setAttribute(
    "height",
    Math.max(furthest("bottom"), drawn.y + drawn.height) + ROOM_TO_SPARE_PIXELS,
  );
}

export function drawBoard() {
  if (!board.wiring || !isBoardShowing()) return;
  const { name, isSaved } = board.wiring;
  byId("board-title").textContent = `${name || "New circuit"}${isSaved ? "" : " (not saved)"}`;
  boxes.show(board.wiring.boxes);
  if (!pins().some((pin) => pin.dataset.end === firstPort?.end)) firstPort = null;
  markBoxes();
  drawWires();
}
