// Building elements. Text is only ever added as text nodes, so names from files cannot be markup.

const DOWNLOAD_MILLISECONDS = 60_000;

export function byId(id) {
  return document.getElementById(id);
}

/**
 * Makes an HTML element. An attribute called `on…` is an event listener, and `style` is an object.
 * Attributes and children that are false or null are left out.
 */
export function element(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/** Makes an SVG element, as `element` does. */
export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function isPresent(value) {
  return value !== false && value !== null && value !== undefined;
}

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice("on".length), value);
    else if (name === "style") Object.assign(node.style, value);
    else if (value === true) node.setAttribute(name, "");
    else if (isPresent(value)) node.setAttribute(name, value);
  }
  node.append(...children.flat().filter(isPresent));
  return node;
}

/** Has the browser save a file. */
export function download(fileName, blob) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MILLISECONDS);
}

/** Returns whether two pieces of JSON data are equal. */
export function isSameData(first, second) {
  return JSON.stringify(first) === JSON.stringify(second);
}

/** Writes a number with its noun, as in `1 rule` and `2 rules`. */
export function counted(count, noun) {
  const ending = count === 1 ? "" : "s";
  return `${count.toLocaleString("en")} ${noun}${ending}`;
}

/**
 * A list whose rows are updated in place. Making them afresh would take the focus, and any text
 * typed so far, from the field that the user has moved on to.
 */
export class RowList {
  #container;
  #keyOf;
  #makeRow;
  #rows = new Map();

  /** `makeRow(key)` returns an object with a `node`, and a method `show(item)`. */
  constructor(container, keyOf, makeRow) {
    this.#container = container;
    this.#keyOf = keyOf;
    this.#makeRow = makeRow;
  }

  /** Returns the row that has a key, if there is one. */
  get(key) {
    return this.#rows.get(key);
  }

  show(items) {
    const keys = new Set(items.map(this.#keyOf));
    for (const [key, row] of this.#rows) {
      if (keys.has(key)) continue;
      row.node.remove();
      this.#rows.delete(key);
    }
    for (const [index, item] of items.entries()) {
      const key = this.#keyOf(item);
      if (!this.#rows.has(key)) this.#rows.set(key, this.#makeRow(key));
      const row = this.#rows.get(key);
      row.show(item);
      const occupant = this.#container.children[index] ?? null;
      if (occupant !== row.node) this.#container.insertBefore(row.node, occupant);
    }
  }
}
