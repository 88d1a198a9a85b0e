// The page: its buttons, its keys and the pointer.
import { Camera } from "./camera.js";
import { Frames } from "./frames.js";
import { Painter } from "./painter.js";
import { Plane } from "./plane.js";

const ZOOM_STEP = 1.25;
const WHEEL_PIXELS_PER_ZOOM_STEP = 100;
const KEY_PAN = 0.12;
// Beyond these distances from the middle, cells are too small to point at, and to drag by.
const POINTING_RADIUS = 0.99;
const DRAGGING_RADIUS = 0.9;
// A tab in the background gets no frames, and must not race ahead when it comes back.
const LONGEST_TICK_SECONDS = 0.25;
const MOST_MISSING_SHOWN = 3;

const element = (id) => document.getElementById(id);
const recording = JSON.parse(element("recording").textContent);
const canvas = element("disc");
const plane = new Plane(recording);
const frames = new Frames(recording);
const camera = new Camera(plane, recording.view, frames.starting);
const painter = new Painter(canvas, plane, camera, recording);

let isPlaying = false;
let isRedrawDue = false;
// While playing: when the last tick was, and the fraction of a frame that it left over.
let lastTick = 0;
let framesOwed = 0;
// The last mouse event over the disc, and the point by which it is being dragged.
let hover = null;
let held = null;

/** Draws once in the browser's next frame, however often it is called before then. */
function redraw() {
  if (isRedrawDue) return;
  isRedrawDue = true;
  requestAnimationFrame(() => {
    isRedrawDue = false;
    if (isPlaying) tick();
    const isGliding = element("follow").checked && follow();
    painter.paint(frames, element("labels").value);
    describe();
    if (isPlaying || isGliding) redraw();
  });
}

function tick() {
  const now = performance.now();
  const seconds = Math.min((now - lastTick) / 1000, LONGEST_TICK_SECONDS);
  lastTick = now;
  framesOwed += seconds * Number(element("speed").value);
  frames.seek(frames.index + Math.floor(framesOwed));
  framesOwed %= 1;
  if (frames.isAtEnd) isPlaying = false;
}

/** Glides towards the nearest locomotive's front, or else towards the nearest change. */
function follow() {
  const moving = frames.moving;
  const fronts = moving.filter((cell) => recording.states[frames.states[cell]].isFront);
  const active = moving.filter((cell) => frames.states[cell] !== recording.quiescent);
  const candidates = [fronts, active, moving].find((cells) => cells.length > 0);
  return candidates !== undefined && camera.glideTo(camera.nearest(candidates));
}

function describe() {
  element("play").textContent = isPlaying ? "Pause" : "Play";
  element("time").value = frames.index;
  element("step").textContent = `step ${frames.step} of ${recording.steps.last}`;
  element("pointed").textContent = hover ? describeCellAt(painter.pointOf(hover)) : "";
  element("ending").textContent = frames.isAtEnd ? describeMissing() : "";
}

function describeState({ letter, name }) {
  return name ? `${letter}, ${name}` : letter;
}

function describeCellAt(point) {
  if (Math.hypot(point.x, point.y) > POINTING_RADIUS) return "";
  const fromTile = plane.tileAt(point, camera.cells.get(camera.anchor)).inverse();
  for (const [cell, placement] of camera.cells) {
    const isThatTile = fromTile.after(placement).shrinkage < 1.001;
    if (isThatTile && recording.addresses[cell]) {
      const state = recording.states[frames.states[cell]];
      return `${recording.addresses[cell]}: ${describeState(state)}`;
    }
  }
  return "";
}

function describeMissing() {
  const { missing } = recording;
  if (missing.length === 0) return "";
  const others = missing.length - MOST_MISSING_SHOWN;
  const more = others > 0 ? ` and ${others} more` : "";
  return `The run stops here: no rule for ${missing.slice(0, MOST_MISSING_SHOWN).join(", ")}${more}.`;
}

function togglePlaying() {
  isPlaying = !isPlaying;
  if (isPlaying && frames.isAtEnd) frames.seek(0);
  lastTick = performance.now();
  framesOwed = 0;
}

function showFrame(index) {
  isPlaying = false;
  frames.seek(index);
}

function pan(from, to) {
  element("follow").checked = false;
  camera.pan(from, to);
}

function look(x, y) {
  pan({ x: x / camera.zoom, y: y / camera.zoom }, { x: 0, y: 0 });
}

function resetView() {
  element("follow").checked = false;
  camera.reset();
}

function dragPoint(event) {
  const { x, y } = painter.pointOf(event);
  const scale = Math.min(1, DRAGGING_RADIUS / Math.hypot(x, y));
  return { x: scale * x, y: scale * y };
}

const BUTTONS = {
  play: togglePlaying,
  back: () => showFrame(frames.index - 1),
  forward: () => showFrame(frames.index + 1),
  "zoom-in": () => camera.zoomBy(ZOOM_STEP),
  "zoom-out": () => camera.zoomBy(1 / ZOOM_STEP),
  home: resetView,
};

const KEYS = {
  " ": BUTTONS.play,
  ",": BUTTONS.back,
  ".": BUTTONS.forward,
  "+": BUTTONS["zoom-in"],
  "=": BUTTONS["zoom-in"],
  "-": BUTTONS["zoom-out"],
  h: resetView,
  f: () => element("follow").click(),
  Home: () => showFrame(0),
  End: () => showFrame(frames.last),
  ArrowLeft: () => look(-KEY_PAN, 0),
  ArrowRight: () => look(KEY_PAN, 0),
  ArrowUp: () => look(0, KEY_PAN),
  ArrowDown: () => look(0, -KEY_PAN),
};

/** Whether a key is the browser's, or means something to the control that has the focus. */
function isTaken({ key, target, ctrlKey, metaKey, altKey }) {
  if (ctrlKey || metaKey || altKey || target.matches("select")) return true;
  if (target.matches("#time")) return key.startsWith("Arrow");
  return key === " " && target.matches("button, input");
}

/** Handles an event, and then draws what came of it. */
function on(target, type, handler) {
  const listener = (event) => {
    handler(event);
    redraw();
  };
  target.addEventListener(type, listener, { passive: false });
}

function listenToControls() {
  for (const [id, action] of Object.entries(BUTTONS)) on(element(id), "click", action);
  on(element("time"), "input", (event) => showFrame(Number(event.target.value)));
  document.addEventListener("change", redraw);
  on(document, "keydown", (event) => {
    if (!Object.hasOwn(KEYS, event.key) || isTaken(event)) return;
    event.preventDefault();
    KEYS[event.key]();
  });
}

function listenToPointer() {
  on(canvas, "pointerdown", (event) => {
    if (!event.isPrimary || event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    held = dragPoint(event);
  });
  on(canvas, "pointermove", (event) => {
    if (!event.isPrimary) return;
    hover = event;
    if (!held) return;
    const point = dragPoint(event);
    pan(held, point);
    held = point;
  });
  on(canvas, "lostpointercapture", () => {
    held = null;
  });
  on(canvas, "pointerleave", () => {
    hover = null;
  });
  on(canvas, "wheel", (event) => {
    event.preventDefault();
    camera.zoomBy(ZOOM_STEP ** (-event.deltaY / WHEEL_PIXELS_PER_ZOOM_STEP));
  });
}

function showLegend() {
  for (const state of recording.states) {
    const swatch = document.createElement("span");
    swatch.style.background = state.fill;
    const item = document.createElement("li");
    item.append(swatch, describeState(state));
    element("legend").append(item);
  }
}

if (recording.view.legend) showLegend();
element("time").max = frames.last;
element("labels").value = recording.view.labels;
element("follow").checked = recording.view.follow;
// Room for the longest text, so that the slider keeps its length as it is dragged.
element("step").style.minWidth = `${8 + 2 * String(recording.steps.last).length}ch`;
listenToControls();
listenToPointer();
new ResizeObserver(redraw).observe(canvas);
