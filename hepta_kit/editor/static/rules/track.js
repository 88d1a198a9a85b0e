// The track's part of the States tab: what it is made of, the turns it takes, and its milestones.
//
// A track's *turn* at a cell is the number of sides, counter-clockwise, from where it comes in to
// where it leaves. A *milestone* is a fixed cell beside it, whose *position* is counted likewise.
import { openDialog } from "../controls/dialogs.js";
import { byId, element } from "../controls/dom.js";
import { EditForm, withTypingSent } from "../controls/forms.js";
import { turnPicture } from "../controls/pictures.js";
import { attempt, onRules, store } from "../server/store.js";

const PICTURE_SIZE = 46;
const NO_MILESTONE = "–";

function describeTrack({ state, colours, rear }, quiescent) {
  const front = [...colours].join(" or ");
  const locomotive = rear ? `${front}, followed by ${rear}` : front;
  const made = state === quiescent ? "blank, and drawn with dots" : state;
  return `Tracks are ${made}. A locomotive is ${locomotive}.`;
}

/** Returns what a cell of the track sees, from the cell before it round counter-clockwise. */
function surroundings(turn, milestones = {}) {
  const { track, quiescent, tiling } = store.state;
  const letters = Array(tiling.neighbourCount).fill(quiescent);
  for (const [letter, positions] of Object.entries(milestones)) {
    for (const position of positions) letters[position] = letter;
  }
  letters[0] = track.state;
  letters[turn] = track.state;
  return letters;
}

function pictureOf(turn, milestones) {
  const text = `${store.state.track.state}-${surroundings(turn, milestones).join("")}`;
  return turnPicture(text, turn, PICTURE_SIZE);
}

/** One turn in the dialog: whether the track may take it, and the state at each position. */
class TurnRow {
  #picture = element("td");
  #lists = new Map();
  #allowed;

  constructor(turn) {
    const { track } = store.state;
    this.turn = turn;
    this.#allowed = element("input", { type: "checkbox", checked: track.turns.includes(turn) });
    const cells = surroundings(turn, track.milestones[turn]).map((letter, position) => {
      const isOnTrack = position === 0 || position === turn;
      return element("td", {}, isOnTrack ? "" : this.#list(position, letter));
    });
    const heading = element("th", {}, element("label", {}, this.#allowed, ` Turn ${turn}`));
    const onchange = () => this.#show();
    this.node = element("tr", { onchange }, heading, this.#picture, cells.slice(1));
    this.#show();
  }

  get isAllowed() {
    return this.#allowed.checked;
  }

  /** The positions of the milestones, by state. */
  get milestones() {
    const byState = {};
    for (const [position, { value }] of this.#lists) {
      if (value) byState[value] = [...(byState[value] ?? []), position];
    }
    return byState;
  }

  #list(position, chosen) {
    const { states, quiescent } = store.state;
    const options = states.map(({ letter }) => {
      const value = letter === quiescent ? "" : letter;
      return element("option", { value, selected: letter === chosen }, value || NO_MILESTONE);
    });
    const label = `Milestone at position ${position} of turn ${this.turn}`;
    const list = element("select", { "aria-label": label, title: label }, options);
    this.#lists.set(position, list);
    return list;
  }

  #show() {
    this.node.classList.toggle("unused", !this.isAllowed);
    for (const list of this.#lists.values()) list.disabled = !this.isAllowed;
    this.#picture.replaceChildren(pictureOf(this.turn, this.milestones));
  }
}

function countFromOne(end) {
  return Array.from({ length: end - 1 }, (_, index) => index + 1);
}

async function editTurns() {
  const rows = countFromOne(store.geometry.sides).map((turn) => new TurnRow(turn));
  const positions = countFromOne(store.state.tiling.neighbourCount);
  const head = element(
    "tr",
    {},
    element("th", { colspan: 2 }, "Milestone at"),
    positions.map((position) => element("th", {}, String(position))),
  );
  const note =
    "Tick the turns that a track may take, and choose any milestones: fixed cells beside it. " +
    "Both are counted in sides, counter-clockwise from where the track comes in.";
  const run = () => {
    const { state, colours, rear } = store.state.track;
    const allowed = rows.filter((row) => row.isAllowed);
    if (allowed.length === 0) throw new Error("a track needs at least one turn");
    const turns = allowed.map((row) => row.turn);
    const milestones = Object.fromEntries(allowed.map((row) => [row.turn, row.milestones]));
    return attempt("set_track", { state, colours, rear, turns, milestones });
  };
  const table = element("table", { class: "turns" }, head, ...rows.map((row) => row.node));
  openDialog({
    title: "Turns and milestones",
    body: [element("p", { class: "quiet" }, note), table],
    actions: [{ name: "Set", run }],
  });
}

function turnFigure(turn, milestones) {
  const caption = element("figcaption", {}, `turn ${turn}`);
  return element("figure", {}, pictureOf(turn, milestones), caption);
}

export function setUpTrack() {
  const form = new EditForm(byId("track-style"), { command: "set_track", sendsOnLeaving: false });
  byId("edit-turns").onclick = () => withTypingSent(editTurns);
  onRules(({ track, quiescent }) => {
    form.show(track ?? { state: "", colours: "", rear: "" });
    byId("track").textContent = track
      ? describeTrack(track, quiescent)
      : `Ports and circuits need a track. For a blank one, give the state ${quiescent}.`;
    const figures = (track?.turns ?? []).map((turn) => turnFigure(turn, track.milestones[turn]));
    byId("turns").replaceChildren(...figures);
    byId("edit-turns").hidden = !track;
  });
}
