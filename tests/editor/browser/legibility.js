// Run in a page, this returns a sentence for each text that a user could not read.
//
// It looks at the open dialog or menu, or else at the whole page. A text may need scrolling to, up
// and down. Only diagrams and code may need it sideways.
() => {
  // Text is measured to a fraction of a pixel, and boxes are not.
  const SLACK = 1.5;
  // The least contrast that WCAG 2 accepts for ordinary text.
  const LEAST_CONTRAST = 4.5;
  // A closed list needs this much room for its arrow.
  const ARROW_WIDTH = 12;
  const SIDEWAYS = "pre, :has(> svg, > pre, > textarea)";

  const root = document.querySelector("dialog[open], :popover-open, details[open]") ?? document.body;
  const faults = new Set();
  const ruler = new OffscreenCanvas(1, 1).getContext("2d");
  const styles = new Map();

  function styleOf(node) {
    if (!styles.has(node)) styles.set(node, getComputedStyle(node));
    return styles.get(node);
  }

  /** Returns an element and those round it, as far as the first that floats free of the page. */
  function lineage(node) {
    const isOutermost = node.matches("body, dialog, :popover-open");
    return isOutermost ? [node] : [node, ...lineage(node.parentElement)];
  }

  function channels(colour) {
    const [red, green, blue, alpha = 1] = colour.match(/[\d.]+/g).map(Number);
    return { red, green, blue, alpha };
  }

  function luminance({ red, green, blue }) {
    const linear = (value) => ((value / 255 + 0.055) / 1.055) ** 2.4;
    return 0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue);
  }

  function isFaint(node) {
    // A swatch has the colours that its rule set chose.
    if (node.closest(":disabled, svg, [style*=background]")) return false;
    const grounds = lineage(node).map((each) => channels(styleOf(each).backgroundColor));
    const ground = grounds.find(({ alpha }) => alpha > 0.5);
    if (!ground) return false;
    const pair = [channels(styleOf(node).color), ground].map((each) => luminance(each) + 0.05);
    return Math.max(...pair) / Math.min(...pair) < LEAST_CONTRAST;
  }

  function scrollTo(node, measure) {
    for (const frame of lineage(node)) {
      if (!/auto|scroll/.test(styleOf(frame).overflowY)) continue;
      const [box, view] = [measure(), frame.getBoundingClientRect()];
      if (box.top < view.top + view.height / 4 || box.bottom > view.bottom - view.height / 4) {
        frame.scrollTop += box.top + box.height / 2 - view.top - view.height / 2;
      }
      if (frame.matches(SIDEWAYS)) frame.scrollLeft += box.left - view.left - SLACK;
    }
  }

  function isWithin(box, { left, right, top, bottom }) {
    const fitsAcross = box.left > left - SLACK && box.right < right + SLACK;
    return fitsAcross && box.top > top - SLACK && box.bottom < bottom + SLACK;
  }

  /** Returns the part of a box that a diagram or a piece of code shows at one time. */
  function partInSight(node, box) {
    const frame = lineage(node).findLast(
      (each) => each.matches(SIDEWAYS) && /auto|scroll/.test(styleOf(each).overflowX),
    );
    const right = Math.min(box.right, frame?.getBoundingClientRect().right ?? box.right);
    return new DOMRect(box.x, box.y, right - box.x, box.height);
  }

  function isCovered(node, { left, width, top, height }) {
    const hides = (other) =>
      !node.contains(other) &&
      !other.contains(node) &&
      styleOf(other).opacity !== "0" &&
      channels(styleOf(other).backgroundColor).alpha > 0.5;
    return [0.1, 0.9].some((share) => {
      const stack = document.elementsFromPoint(left + share * width, top + height / 2);
      const depth = stack.findIndex((each) => each.contains(node));
      return stack.slice(0, depth).some(hides);
    });
  }

  function faultOf(node, measure) {
    scrollTo(node, measure);
    const box = partInSight(node, measure());
    const confines = (frame) => styleOf(frame).overflowX !== "visible" || frame.matches("button");
    if (!isWithin(box, new DOMRect(0, 0, innerWidth, innerHeight))) return "is off the screen";
    const frames = lineage(node).filter(confines);
    if (!frames.every((frame) => isWithin(box, frame.getBoundingClientRect()))) return "is clipped";
    if (isCovered(node, box)) return "is covered";
    return isFaint(node) ? "is too faint" : null;
  }

  function inspect(text, node, measure) {
    const fault = faultOf(node, measure);
    if (fault) faults.add(`"${text.trim()}" ${fault}`);
  }

  function inspectText(text) {
    const node = text.parentElement;
    if (!text.data.trim() || node.closest("select, textarea, title") || !node.checkVisibility()) return;
    const range = new Range();
    range.selectNode(text);
    for (let line = 0; line < range.getClientRects().length; line++) {
      inspect(text.data, node, () => range.getClientRects()[line]);
    }
  }

  function inspectField(field) {
    const isList = field.matches("select");
    const text = isList ? field.selectedOptions[0]?.text : field.value || field.placeholder;
    if (!text || !field.checkVisibility()) return;
    const { font, paddingLeft, paddingRight } = styleOf(field);
    ruler.font = font;
    const padding = Number.parseFloat(paddingLeft) + Number.parseFloat(paddingRight);
    const room = field.clientWidth - padding - (isList ? ARROW_WIDTH : 0);
    const isCut = field.matches("textarea")
      ? field.scrollWidth > field.clientWidth + SLACK || field.scrollHeight > field.clientHeight + SLACK
      : ruler.measureText(text).width > room + SLACK;
    if (isCut) faults.add(`"${text}" is clipped`);
    if (!field.matches("textarea")) inspect(text, field, () => field.getBoundingClientRect());
  }

  // What lets the mouse through can still hide a text.
  const solid = new CSSStyleSheet();
  solid.replaceSync("* { pointer-events: auto !important }");
  document.adoptedStyleSheets = [solid];
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) inspectText(walker.currentNode);
  const typed = "input:not([type=range], [type=color], [type=checkbox], [type=radio])";
  for (const field of root.querySelectorAll(`select, textarea, ${typed}`)) inspectField(field);
  document.adoptedStyleSheets = [];
  return [...faults];
};
