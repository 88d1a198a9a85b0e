// The mouse on the disc: moving about, painting, laying track, stamping, marking ports, hovering.
import { ask, byId, element, field } from "./dom.js";
import { picture, swatch } from "./pictures.js";
import { command, latest, onRules, onState, query, store } from "./store.js";

const HINTS = {
  move: "Drag to move. Double-click a cell to centre it.",
  paint: "Click or drag to paint. Right-drag moves.",
  track: "Click the two ends of the track.",
  stamp: "Click to place the gadget. R turns it.",
  port: "Click the last cell of a track.",
};

export const tools = { name: "move", letter: null, gadget: null, turn: 0 };
let disc;
let trackStart = null;
let hovered = null;

const reference = (index) => [store.state.view, index];

export function chooseTool(name) {
  tools.name = disc.canvas.dataset.tool = name;
  trackStart = null;
  for (const button of document.querySelectorAll("nav [data-tool]"))
    button.ariaPressed = button.dataset.tool === name;
  byId("hint").textContent = HINTS[name];
  inspect();
}

export function chooseState(letter) {
  tools.letter = letter;
  for (const button of byId("palette").children)
    button.ariaPressed = button.dataset.letter === letter;
}

export function turnStamp() {
  tools.turn = (tools.turn + 1) % 7;
  inspect();
}

export function zoomBy(factor) {
  disc.zoom = Math.min(Math.max(disc.zoom * factor, 1), 8);
  disc.redraw();
}

const inspect = latest(async () => {
  const [index, view] = [hovered, store.state.view];
  const isStamping = tools.name === "stamp" && tools.gadget && index !== null;
  const cell = index !== null && (await query("hover", { at: reference(index) }));
  const ghost =
    isStamping &&
    (await query("preview", { ...tools.gadget, at: [view, index], turn: tools.turn }));
  if (view !== store.state.view || disc.stroke) return;
  disc.ghost = new Map(ghost ? ghost.cells : []);
  disc.ringed = [index, trackStart?.[0] === view ? trackStart[1] : null].filter(
    (tile) => tile !== null,
  );
  disc.redraw();
  if (!cell) return byId("inspector").replaceChildren();
  const text = cell.neighbourhood + (cell.next ? `:${cell.next}` : "");
  const verdict = cell.rule
    ? `rule ${cell.rule.number}`
    : cell.next
      ? "no rule; it stays"
      : "no rule";
  const lines = [
    element("strong", {}, cell.address),
    element("code", {}, text),
    element("small", {}, `${verdict} · ring ${cell.ring}`),
  ];
  byId("inspector").replaceChildren(picture(text, 54), element("div", {}, lines));
});

const recentre = latest(async () => {
  if (disc.tileAt(0, 0)) await command("centre", () => ({ at: reference(disc.tileAt(0, 0)) }));
});

async function markPort(index) {
  const [at, old] = [reference(index), store.state.ports.find((port) => port.at === index)];
  const fields = [
    field("Name", "name", old?.name),
    field("Direction", "direction", old?.direction ?? "in", ["in", "out"]),
  ];
  const answer = await ask("Port", fields, old ? ["OK", "Remove"] : ["OK"]);
  if (answer)
    command("set_port", {
      at,
      name: answer.name,
      direction: answer.button === "OK" ? answer.direction : "",
    });
}

function click(index) {
  if (tools.name === "stamp" && tools.gadget)
    command("stamp", { ...tools.gadget, at: reference(index), turn: tools.turn });
  if (tools.name === "port") markPort(index);
  if (tools.name !== "track") return;
  if (trackStart)
    command("draw_track", { start: trackStart, end: reference(index), state: tools.letter });
  trackStart = trackStart ? null : reference(index);
  inspect();
}

function listenToPointer({ canvas }) {
  let dragged = null;
  const tileUnder = (event) => disc.tileAt(...disc.toDisc(event));
  const daub = (index) => {
    if (index === null) return;
    disc.stroke.set(index, reference(index));
    disc.ghost.set(index, tools.letter);
    disc.redraw();
  };
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    if (tools.name === "paint" && event.button === 0) {
      disc.stroke = new Map();
      daub(tileUnder(event));
    } else dragged = { point: disc.toDisc(event), hasMoved: false };
  });
  canvas.addEventListener("pointermove", (event) => {
    const point = disc.toDisc(event);
    if (disc.stroke) daub(tileUnder(event));
    else if (!dragged && hovered !== (hovered = tileUnder(event))) inspect();
    else if (
      dragged &&
      (dragged.hasMoved ||=
        Math.hypot(point[0] - dragged.point[0], point[1] - dragged.point[1]) * disc.radius > 4)
    ) {
      disc.isGliding = false;
      disc.drag(dragged.point, point);
      dragged.point = point;
      recentre();
    }
  });
  canvas.addEventListener("pointerup", (event) => {
    if (disc.stroke) command("paint", { cells: [...disc.stroke.values()], state: tools.letter });
    else if (dragged && !dragged.hasMoved && event.button === 0 && tileUnder(event) !== null)
      click(tileUnder(event));
    disc.stroke = dragged = null;
  });
  canvas.addEventListener("pointerleave", () => inspect((hovered = null)));
  canvas.addEventListener("dblclick", async (event) => {
    if (tools.name !== "move" || tileUnder(event) === null) return;
    await command("centre", { at: reference(tileUnder(event)) });
    disc.glide();
  });
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("wheel", (event) => zoomBy(Math.exp(-event.deltaY / 600)), {
    passive: true,
  });
}

export function setUpTools(theDisc) {
  disc = theDisc;
  listenToPointer(disc);
  for (const button of document.querySelectorAll("nav [data-tool]"))
    button.onclick = () => chooseTool(button.dataset.tool);
  byId("zoom-in").onclick = () => zoomBy(1.3);
  byId("zoom-out").onclick = () => zoomBy(1 / 1.3);
  byId("home").onclick = () => command("go_to", { address: "0" }).then(() => zoomBy(0));
  byId("go").onsubmit = (event) => {
    event.preventDefault();
    command("go_to", { address: byId("address").value });
    byId("address").value = "";
    byId("address").blur();
  };
  const label = latest(async () => {
    disc.labels = byId("labels").checked ? await query("labels") : null;
    disc.redraw();
  });
  byId("labels").onchange = () => label();
  onState((state, before) => {
    byId("address").placeholder = `at ${state.centre}`;
    byId("title").textContent = state.title;
    if (state.view !== before?.view) label((hovered = null));
    inspect();
  });
  onRules(({ states, quiescent }) => {
    const choose = (letter) => () => {
      chooseState(letter);
      if (tools.name !== "track") chooseTool("paint");
    };
    const buttons = states.map(({ letter, name }, index) =>
      element(
        "button",
        { "data-letter": letter, title: name, onclick: choose(letter) },
        swatch(letter),
        element("small", {}, index < 9 && `key ${index + 1}`),
      ),
    );
    byId("palette").replaceChildren(...buttons);
    const letters = states.map((state) => state.letter);
    chooseState(
      letters.includes(tools.letter)
        ? tools.letter
        : (letters.find((letter) => letter !== quiescent) ?? quiescent),
    );
  });
}
