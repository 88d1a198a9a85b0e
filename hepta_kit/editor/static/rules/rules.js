// The Rules tab: searching the table, and adding, changing and removing rules.

import { byId, counted, element, RowList } from "../controls/dom.js";
import { announceTyping, EditForm } from "../controls/forms.js";
import { iconButton } from "../controls/icons.js";
import { rulePicture } from "../controls/pictures.js";
import { pause } from "../plane/playback.js";
import { slowQuery } from "../server/busy.js";
import { command, latest, onRules, openScene, store } from "../server/store.js";

const FIRST_ROWS = 60;
const GROWTH_OF_LIST = 3;
const PICTURE_SIZE = 36;

let rowLimit = FIRST_ROWS;

function submitOnEnter(event) {
  if (event.key !== "Enter") return;
  event.preventDefault();
  event.target.form.requestSubmit();
}

/** One rule of the table. Its edits say which rule they are for, as numbers can be reused. */
class RuleRow {
  #text;
  #form;
  #picture = element("span", { class: "picture" });
  #about = element("small");

  constructor(number) {
    const showUse = () => {
      pause();
      openScene(`a use of rule ${number}`, "show_use", { number });
    };
    const remove = () => command("remove_rule", { number, was: this.#text });

    const jumpLabel = `Show where rule ${number} fires`;
    const jumpButton = element(
      "button",
      {
        type: "button",
        class: "jump",
        "aria-label": jumpLabel,
        title: jumpLabel,
        onclick: showUse,
      },
      element("span", { class: "number" }, String(number)),
      this.#picture,
    );
    // A scheme can be too long for one line.
    const input = element("textarea", {
      name: "text",
      rows: 1,
      onkeydown: submitOnEnter,
      class: "code",
      spellcheck: "false",
      autocomplete: "off",
      "aria-label": `Rule ${number}`,
    });
    const uses = element("small", { "data-uses": number });
    const removeButton = iconButton("remove", `Remove rule ${number}`, remove);
    const parts = [jumpButton, element("div", {}, input, this.#about), uses, removeButton];
    this.node = element("form", { class: "rule" }, parts);
    this.#form = new EditForm(this.node, {
      command: "set_rule",
      body: ({ text }) => ({ number, text, was: this.#text }),
      reload: showRules,
    });
  }

  show({ rule, text, about, isFresh }) {
    const hasJustChanged = isFresh && text !== this.#text;
    this.#text = text;
    this.#form.show({ text });
    this.#picture.replaceChildren(rulePicture(rule, PICTURE_SIZE));
    this.#about.textContent = about;
    this.node.classList.toggle("fresh", Boolean(isFresh));
    // The row is not in the list yet. A user who has gone on to another must not lose sight of that.
    if (hasJustChanged && !byId("rule-rows").contains(document.activeElement)) {
      queueMicrotask(() => this.node.scrollIntoView({ block: "nearest" }));
    }
  }
}

const rowList = new RowList(
  byId("rule-rows"),
  (rule) => rule.number,
  (number) => new RuleRow(number),
);

/** Writes beside each rule how often it fired in the last check. */
export function showUses() {
  for (const label of document.querySelectorAll("[data-uses]")) {
    label.textContent = store.uses ? counted(store.uses[label.dataset.uses] ?? 0, "use") : "";
  }
}

const showRules = latest(async () => {
  const { total, rows } = await slowQuery("Searching the table…", "rule_rows", {
    query: byId("search").value,
    limit: rowLimit,
  });
  byId("rule-count").textContent = counted(total, "rule");
  byId("more-rules").hidden = rows.length === total;
  rowList.show(rows);
  showUses();
  // A row that has left the list may have had typing in it.
  announceTyping();
});

export function setUpRules() {
  byId("search").oninput = () => {
    rowLimit = FIRST_ROWS;
    showRules();
  };
  byId("more-rules").onclick = () => {
    rowLimit *= GROWTH_OF_LIST;
    showRules();
  };
  new EditForm(byId("new-rule"), {
    command: "add_rules",
    body: ({ rule }) => ({ rules: [rule] }),
    isForAdding: true,
  });
  onRules(({ states, quiescent, tiling }) => {
    const { letter } = states.at(-1);
    const neighbours = letter.padStart(tiling.neighbourCount, quiescent);
    byId("new-rule").elements.rule.placeholder = `${quiescent}-${neighbours}:${letter}`;
    showRules();
  });
}
