// The rule table.
import { byId, counted, element } from "./dom.js";
import { clash, picture } from "./pictures.js";
import { attempt, command, latest, onRules, query, store } from "./store.js";

const PAGE = 60;
let limit = PAGE;

// Shows what is wrong with an edit right where it was made.
async function tryEdit(name, body, place) {
  place.replaceChildren();
  return attempt(name, body).catch(({ conflicts, error }) =>
    place.replaceChildren(
      ...(conflicts?.map(clash) ?? [element("div", { class: "problem" }, error)]),
    ),
  );
}

function row({ number, rule, text, about }) {
  const problem = element("div");
  const onchange = (event) => tryEdit("set_rule", { number, text: event.target.value }, problem);
  const line = element(
    "div",
    { class: "rule" },
    element(
      "button",
      {
        class: "jump",
        "aria-label": `Show where rule ${number} fires`,
        onclick: () => command("show_use", { number }),
      },
      element("span", {}, String(number)),
      picture(rule, 36),
    ),
    element(
      "div",
      {},
      element("input", {
        class: "code",
        value: text,
        spellcheck: "false",
        "aria-label": `Rule ${number}`,
        onchange,
      }),
      element("small", { title: about }, about),
    ),
    element("span", { class: "quiet", "data-uses": number }),
    element(
      "button",
      {
        class: "remove",
        "aria-label": `Remove rule ${number}`,
        onclick: () => command("remove_rule", { number }),
      },
      "✕",
    ),
  );
  return element("div", {}, line, problem);
}

export function showUses() {
  for (const label of document.querySelectorAll("[data-uses]")) {
    label.textContent = store.uses ? counted(store.uses[label.dataset.uses] ?? 0, "use") : "";
  }
}

const list = latest(async () => {
  const { total, rows } = await query("rule_rows", { query: byId("search").value, limit });
  const more =
    total > rows.length && element("button", { onclick: () => list((limit *= 3)) }, "Show more");
  byId("rule-list").replaceChildren(
    element("small", {}, counted(total, "rule")),
    ...rows.map(row),
    more || "",
  );
  showUses();
});

export function setUpRules() {
  byId("search").oninput = () => list((limit = PAGE));
  byId("new-rule").onsubmit = async (event) => {
    event.preventDefault();
    const [input] = event.target.elements;
    if (await tryEdit("add_rules", { rules: [input.value] }, byId("new-rule-problem")))
      input.value = "";
  };
  onRules(() => list());
}
