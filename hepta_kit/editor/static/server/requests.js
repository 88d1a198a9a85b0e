// Requests to the editor's server.

const token = new URLSearchParams(location.search).get("token");
const BAD_REQUEST = 400;

/** A request that failed. The server may add `conflicts`, the `field` at fault, and flags. */
export class Refusal extends Error {
  constructor({ error, ...details }) {
    super(error);
    Object.assign(this, details);
  }
}

/** Sends a request and returns the response. `version` is that of the state which the page shows. */
export async function post(name, body = {}, version = "") {
  const options = {
    method: "POST",
    headers: { "X-Hepta-Token": token, "X-Hepta-Version": version },
    body: JSON.stringify(body),
  };
  const response = await fetch(`/api/${name}`, options).catch(() => null);
  if (response?.ok) return response;
  if (response?.status === BAD_REQUEST) throw new Refusal(await response.json());
  throw new Refusal({ error: "The server has stopped. Run hepta edit again to carry on." });
}

/** Sends a request and returns its data. */
export async function query(name, body, version) {
  const response = await post(name, body, version);
  return response.json();
}
