// Where the user is. All of it stands in the address after the #, so that an address names a place.
import {make} from "./dom.js";

export const IMAGE_KEYS =
  ["texture", "renderbuffer", "attachment", "framebuffer", "level", "layer", "sample", "aspect"];
const NUMBERS = ["call", "frame", "through"];
const KEYS = [...NUMBERS, ...IMAGE_KEYS, "at", "channels", "range", "list", "panel"];
const DEFAULTS = {list: "draws", panel: "state"};

export let place = {};
let listener;

function parse(hash) {
  const given = [...new URLSearchParams(hash.slice(1))].filter(([key, value]) =>
    KEYS.includes(key) && (!NUMBERS.includes(key) || /^\d+$/.test(value)));
  const typed = given.map(([key, value]) => [key, NUMBERS.includes(key) ? +value : value]);
  return {...DEFAULTS, ...Object.fromEntries(typed)};
}

function hashWith(changes) {
  const moved = "call" in changes || "frame" in changes;
  const next = {...place, ...(moved && {call: null, frame: null, through: null}), ...changes};
  const kept = KEYS.filter((key) => (next[key] ?? DEFAULTS[key]) !== DEFAULTS[key]);
  return `#${new URLSearchParams(kept.map((key) => [key, next[key]]))}`.replaceAll("%2C", ",");
}

function arrive() {
  const before = place;
  place = parse(location.hash);
  listener((...keys) => keys.some((key) => place[key] !== before[key]));
}

// A small step replaces its entry in the browser's history, and a jump adds one.
export function go(changes, {step = false} = {}) {
  history[step ? "replaceState" : "pushState"](null, "", hashWith(changes));
  arrive();
}

// `follower` is called after each move, with a function that tells whether some keys have changed.
export function followPlace(follower) {
  listener = follower;
  addEventListener("popstate", arrive);
  arrive();
}

// The changes that show this image, and nothing of the one before.
export const imageChanges = (selector) => ({
  ...Object.fromEntries([...IMAGE_KEYS, "at", "through", "channels", "range"].map((key) => [key, null])),
  ...selector,
});

export const chosenImage = () => Object.fromEntries(IMAGE_KEYS.map((key) => [key, place[key]]));

export function chosenPixel() {
  const match = /^(\d+),(\d+)$/.exec(place.at);
  return match && {x: +match[1], y: +match[2]};
}

export const link = (changes, ...children) => make("a", {
  href: hashWith(changes),
  onclick(event) {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(changes);
  },
}, ...children);
