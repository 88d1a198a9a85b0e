// The recorded frames. No rule is applied here: changes are only made and unmade.

function cellsOf(changes) {
  return changes.filter((_, position) => position % 2 === 0);
}

export class Frames {
  /** The frame that `states` shows. */
  index = 0;
  #steps;
  #changes;
  #undoing = [];

  constructor({ frames, links, quiescent, steps }) {
    /** The state of each recorded cell. */
    this.states = new Uint8Array(links.length).fill(quiescent);
    this.last = frames.length - 1;
    this.#steps = steps;
    // Each is a flat list: a cell, its new state, a cell, its new state...
    this.#changes = frames;
    this.#make(frames[0]);
  }

  /** The number of the step that this frame shows. */
  get step() {
    const { first, every, last } = this.#steps;
    return Math.min(first + this.index * every, last);
  }

  get isAtEnd() {
    return this.index === this.last;
  }

  /** The cells that are not quiescent in the first frame. */
  get starting() {
    return cellsOf(this.#changes[0]);
  }

  /** The cells that have just changed or, in the first frame, are about to. */
  get moving() {
    return cellsOf(this.#changes[Math.max(this.index, 1)] ?? []);
  }

  /** Goes to a frame, or to the nearest that there is. */
  seek(wanted) {
    const index = Math.max(0, Math.min(wanted, this.last));
    while (this.index < index) {
      this.index++;
      this.#undoing.push(this.#make(this.#changes[this.index]));
    }
    while (this.index > index) {
      this.index--;
      this.#make(this.#undoing.pop());
    }
  }

  /** Makes some changes, and returns those that would undo them. */
  #make(changes) {
    const undoing = changes.slice();
    for (let position = 0; position < changes.length; position += 2) {
      const cell = changes[position];
      undoing[position + 1] = this.states[cell];
      this.states[cell] = changes[position + 1];
    }
    return undoing;
  }
}
