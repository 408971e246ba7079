// Building elements. Strings become text nodes, so nothing in a trace is ever read as markup.

export const $ = (selector) => document.querySelector(selector);

const present = (children) => children.flat().filter((child) => child || child === 0);

export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...present(children));
  return element;
}

export const fill = (element, ...children) => element.replaceChildren(...present(children));
export const span = (className, ...children) => make("span", {className}, ...children);
export const paragraph = (className, ...children) => make("p", {className}, ...children);

export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export const numberText = (value) =>
  typeof value === "number" && !Number.isInteger(value) ? `${+value.toPrecision(6)}` : `${value}`;

export const valueText = (value) =>
  Array.isArray(value) ? value.map(numberText).join(", ") : numberText(value);

// `channels` has a letter for each value.
export function swatch(values, channels) {
  const element = span("swatch");
  const level = (name) => 255 * Math.min(Math.max(+values[channels.indexOf(name)] || 0, 0), 1);
  const names = /[RGB]/.test(channels) ? [..."RGB"] : Array(3).fill(channels[0]);
  element.style.background = `rgb(${names.map(level).join(" ")})`;
  return element;
}

// A call's text with its function set apart, and with `sought` marked.
export function callText(text, sought = "") {
  const marked = (part) => {
    const at = sought ? part.toLowerCase().indexOf(sought.toLowerCase()) : -1;
    if (at < 0) return [part];
    const end = at + sought.length;
    return [part.slice(0, at), make("mark", {}, part.slice(at, end)), part.slice(end)];
  };
  const split = text.indexOf("(");
  return [span("name", marked(text.slice(0, split))), ...marked(text.slice(split))];
}

// A <details> whose content is made when it is first opened.
export function fold(summary, content, open = false) {
  const details = make("details", {open}, make("summary", {}, summary));
  const complete = () => {
    if (details.open && details.childNodes.length === 1) details.append(...present([content()]));
  };
  details.addEventListener("toggle", complete);
  complete();
  return details;
}
