// The Rules tab: searching the table, and adding, changing and removing rules.

import { byId, counted, element, RowList } from "../controls/dom.js";
import { announceTyping, EditForm } from "../controls/forms.js";
import { rulePicture } from "../controls/pictures.js";
import { pause } from "../plane/playback.js";
import { slowQuery } from "../server/busy.js";
import { command, latest, onRules, openScene, store } from "../server/store.js";

const FIRST_ROWS = 60;
const GROWTH_OF_LIST = 3;
const PICTURE_SIZE = 36;

let rowLimit = FIRST_ROWS;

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

    const jumpButton = element(
      "button",
      { class: "jump", "aria-label": `Show where rule ${number} fires`, onclick: showUse },
      element("span", { class: "number" }, String(number)),
      this.#picture,
    );
    const input = element("input", {
      name: "text",
      class: "code",
      spellcheck: "false",
      autocomplete: "off",
      "aria-label": `Rule ${number}`,
    });
    const form = element("form", {}, input, this.#about);
    const uses = element("span", { class: "quiet", "data-uses": number });
    const removeButton = element(
      "button",
      { class: "plain", "aria-label": `Remove rule ${number}`, onclick: remove },
      "✕",
    );

    this.#form = new EditForm(form, {
      command: "set_rule",
      body: ({ text }) => ({ number, text, was: this.#text }),
    });
    const line = element("div", { class: "rule" }, jumpButton, form, uses, removeButton);
    this.node = element("div", {}, line, this.#form.problem);
  }

  show({ rule, text, about }) {
    this.#text = text;
    this.#form.show({ text });
    this.#picture.replaceChildren(rulePicture(rule, PICTURE_SIZE));
    this.#about.textContent = about;
    this.#about.title = about;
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
  const newRule = new EditForm(byId("new-rule"), {
    command: "add_rules",
    body: ({ rule }) => ({ rules: [rule] }),
    isForAdding: true,
  });
  byId("new-rule-problem").append(newRule.problem);
  onRules(({ states, quiescent, tiling }) => {
    const { letter } = states.at(-1);
    const neighbours = letter.padStart(tiling.neighbourCount, quiescent);
    byId("new-rule").elements.rule.placeholder = `${quiescent}-${neighbours}:${letter}`;
    showRules();
  });
}
