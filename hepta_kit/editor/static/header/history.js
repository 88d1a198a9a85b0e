// File ▸ History: every state that the work has been in, with a preview, and a way back to it.
import { openDialog } from "../controls/dialogs.js";
import { byId, element } from "../controls/dom.js";
import { offer } from "../controls/fields.js";
import { sendAllTyping } from "../controls/forms.js";
import { report } from "../controls/messages.js";
import { showSurface } from "../controls/surface.js";
import { showTab } from "../controls/tabs.js";
import { Disc } from "../plane/disc.js";
import { pause } from "../plane/playback.js";
import { query } from "../server/requests.js";
import { attempt, latest, store } from "../server/store.js";

const FIRST_ROWS = 50;
const GROWTH_OF_LIST = 4;
const PART_NAMES = {
  rules: "only the rule set",
  drawing: "only the drawing",
  board: "only the board",
  program: "only the program",
};
const TABS_OF_PARTS = { board: "circuits", program: "machines" };
const DIFF_CLASSES = { "+": "passed", "-": "problem" };

/** Writes the time of day, and before it the date unless that is today's. */
function timeNode(seconds) {
  const date = new Date(1000 * seconds);
  const isToday = date.toDateString() === new Date().toDateString();
  const style = isToday ? { timeStyle: "medium" } : { dateStyle: "medium", timeStyle: "short" };
  return element("time", { datetime: date.toISOString() }, date.toLocaleString(undefined, style));
}

function entryRow({ id, time, label, summary, isCurrent }, isChosen) {
  return element(
    "label",
    { class: "history-entry" },
    element("input", { type: "radio", name: "id", value: id, checked: isChosen }),
    element("strong", {}, label, isCurrent && element("span", { class: "badge" }, "now")),
    timeNode(time),
    element("small", {}, summary),
  );
}

/** Shows a line of a diff. Its sign stands apart, or `-1 = …` would read as a negative number. */
function diffLine(line) {
  const look = DIFF_CLASSES[line[0]];
  return element("div", { class: look }, look ? `${line[0]} ${line.slice(1)}` : line);
}

class HistoryView {
  #rows = element("div", { role: "radiogroup", "aria-label": "States of the work" });
  #more = element("button", { type: "button" }, "Show earlier ones");
  #bound = element("p", { class: "quiet" });
  #disc = new Disc(element("canvas", { role: "img", "aria-label": "The drawing in that state" }));
  #picture = element("div", { class: "thumbnail" }, this.#disc.canvas);
  #text = element("pre", { role: "region", "aria-label": "What would change", tabindex: 0 });
  #part = element("select", { name: "part" });
  #limit = FIRST_ROWS;

  constructor() {
    this.#rows.onchange = () => this.#preview();
    this.#more.onclick = () => {
      this.#limit *= GROWTH_OF_LIST;
      this.load().catch(report);
    };
    const part = element("label", {}, element("span", {}, "Bring back"), this.#part);
    this.nodes = [
      element("div", { class: "history-list" }, this.#rows, this.#more, this.#bound),
      element("div", { class: "history-preview" }, this.#picture, this.#text, part),
    ];
  }

  get #chosen() {
    return this.#rows.querySelector(":checked")?.value;
  }

  async load() {
    const { entries, total, bound } = await query("history", { limit: this.#limit });
    const chosen = this.#chosen ?? entries[0]?.id;
    const rows = entries.map((entry) => entryRow(entry, entry.id === chosen));
    this.#rows.replaceChildren(...rows);
    this.#more.hidden = entries.length >= total;
    this.#bound.textContent = entries.length > 0 ? bound : "Nothing has been done yet.";
    if (entries.length > 0) await this.#preview();
  }

  #preview = latest(async () => {
    const { cells, plane, text, parts } = await query("history_preview", {
      id: this.#chosen,
    });
    this.#picture.hidden = cells === "";
    this.#disc.showStill(cells, plane, store.geometry);
    const heading = text ? "Bringing it back would change these lines." : "No line would change.";
    const lines = text.split("\n").map(diffLine);
    this.#text.replaceChildren(element("div", { class: "quiet" }, heading), ...lines);
    offer(this.#part, [["all", "everything"], ...parts.map((part) => [part, PART_NAMES[part]])]);
  });
}

async function bringBack({ id, part }) {
  if (!id) return;
  await attempt("restore", { id, part });
  // What has come back should be in sight.
  if (part === "drawing") showSurface("plane");
  else if (part in TABS_OF_PARTS) showTab(TABS_OF_PARTS[part]);
}

async function openHistory() {
  pause();
  // Typing that is refused stays in its field, and is no reason to keep the history shut.
  await sendAllTyping();
  const view = new HistoryView();
  await view.load();
  openDialog({
    title: "History",
    body: view.nodes,
    actions: [{ name: "Bring it back", run: bringBack }],
    closeName: "Close",
    className: "large history",
  });
}

export function showHistory() {
  openHistory().catch(report);
}

export function setUpHistory() {
  byId("history").onclick = showHistory;
}
