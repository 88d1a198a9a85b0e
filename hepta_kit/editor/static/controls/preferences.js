// What the page remembers from one launch to the next, such as the theme.
//
// It is kept in cookies, because each launch has another port, and local storage is by port.

const SECONDS_IN_A_YEAR = 365 * 24 * 60 * 60;

/** Returns the value of a preference, or undefined if it was never set. */
export function preference(name) {
  return new Map(document.cookie.split("; ").map((pair) => pair.split("="))).get(`hepta-${name}`);
}

export function setPreference(name, value) {
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API cannot be read at once.
  document.cookie = `hepta-${name}=${value}; max-age=${SECONDS_IN_A_YEAR}; samesite=strict`;
}
