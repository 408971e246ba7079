// Asking the server. Addresses are relative to this file's, which holds the token.

export function address(path, parameters = {}) {
  const url = new URL(path, import.meta.url);
  for (const [name, value] of Object.entries(parameters))
    if (value !== undefined && value !== null && value !== false) url.searchParams.set(name, value);
  return url.href;
}

export async function get(url, signal) {
  const response = await fetch(url, {signal});
  if (!response.ok) throw new Error(await response.text());
  return response;
}

export const getJson = async (path, parameters, signal) =>
  (await get(address(path, parameters), signal)).json();

const running = new Set();
export const activity = new EventTarget();
export const isBusy = () => running.size > 0;

function tell() {
  document.body.ariaBusy = isBusy();
  activity.dispatchEvent(new Event("change"));
}

// One line of work, in which only the latest piece matters. Starting a piece abandons the one
// before, and the server then stops its replay.
export class Errand {
  #controller;

  constructor(onFailure) {
    this.onFailure = onFailure;
  }

  abandon() {
    this.#controller?.abort();
  }

  async run(work) {
    this.abandon();
    const controller = this.#controller = new AbortController();
    running.add(controller);
    tell();
    try {
      await work(controller.signal);
    } catch (error) {
      if (!controller.signal.aborted) this.onFailure(error.message);
    }
    running.delete(controller);
    tell();
  }
}

// Keeps what was used last, up to a total weight.
export class Cache {
  #entries = new Map();
  #weight = 0;

  constructor(limit) {
    this.limit = limit;
  }

  get(key) {
    const entry = this.#entries.get(key);
    if (this.#entries.delete(key)) this.#entries.set(key, entry);
    return entry?.value;
  }

  set(key, value, weight = 1) {
    this.#weight += weight - (this.#entries.get(key)?.weight ?? 0);
    this.#entries.set(key, {value, weight});
    for (const [oldest, entry] of this.#entries) {
      if (this.#weight <= this.limit) break;
      this.#entries.delete(oldest);
      this.#weight -= entry.weight;
    }
  }
}
