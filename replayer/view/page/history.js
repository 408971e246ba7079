// Why a pixel has its value.
import {$, counted, fill, fold, make, paragraph, span, swatch, valueText} from "./dom.js";
import {chosenPixel, imageChanges, link, place} from "./place.js";
import {Errand, getJson} from "./server.js";
import {shownPicture} from "./viewer.js";

const panel = $("#history");
let asked = null;

const row = (name, ...value) => make("div", {className: "leaf"}, span("", name), make("code", {}, ...value));
const outcome = (name) => span(name === "written" ? "written" : "lost", name);

// The tooltip has all the digits.
function colour(values, channels) {
  const shorten = (value) => channels !== "Z" && Math.abs(value) < 1 ? +(+value).toPrecision(4) : value;
  return make("span", {title: values.join(", ")}, swatch(values, channels), valueText(values.map(shorten)));
}

// A texel of another image, whose own history goes on from there.
function placeLink({texture, renderbuffer, window, level, layer, sample, x, y, call}) {
  const image = window ? {attachment: window, framebuffer: 0} : {texture, renderbuffer, level, layer};
  const name = window ? "window" : texture === undefined ? `renderbuffer ${renderbuffer}` : `texture ${texture}`;
  return link({...imageChanges({...image, sample}), call, at: `${x},${y}`},
              `${name}${level ? `, level ${level}` : ""} at ${x}, ${y}`);
}

const variables = (title, list, open) => list?.length > 0 &&
  fold(title, () => list.map(({name, value}) => row(name, valueText(value))), open);

function lookupRows(lookup) {
  const {sampler, label, coordinates, lod, result, note, texels = []} = lookup;
  return fold(`${sampler ?? "lookup"}${label ? ` "${label}"` : ""}`, () => [
    coordinates && row("coordinates", valueText(coordinates)),
    lod !== undefined && row("level of detail", valueText(lod)),
    result && row("result", colour(result, "RGBA")),
    note && paragraph("faint", note),
    ...texels.map((texel) => make("div", {className: "texel"}, placeLink(texel), " ",
      make("code", {}, colour(texel.value ?? [], "RGBA"),
           texel.weight !== undefined && span("faint", ` × ${valueText(texel.weight)}`)))),
  ], true);
}

function fragmentRows(fragment, channels, open) {
  const {primitive, reason, depth, after, lookups} = fragment;
  const title = primitive ? `${primitive.kind} ${primitive.id}` : "fragment";
  return fold(span("", title, primitive?.instance > 0 && `, instance ${primitive.instance}`, ": ",
                   outcome(fragment.outcome)), () => [
    reason && paragraph("faint", reason),
    depth !== undefined && row("depth", valueText(depth)),
    primitive?.facing && row("facing", primitive.facing),
    after && fragment.outcome === "written" && row("after", colour(after, channels)),
    primitive?.vertices && fold("vertices", () =>
      primitive.vertices.map(({index, clip}) => row(`vertex ${index}`, valueText(clip)))),
    variables("inputs", fragment.inputs),
    variables("variables", fragment.variables),
    variables("outputs", fragment.outputs, true),
    lookups?.length > 0 && fold(counted(lookups.length, "lookup"), () => lookups.map(lookupRows)),
  ], open);
}

// Its link keeps the history as it is, so that one can step through it.
function entryCard(entry, channels, staying) {
  const {fragments = [], allowed} = entry;
  const element = make("article", {},
    make("h3", {}, link({...staying, call: entry.call}, `${entry.call} ${entry.function}`), outcome(entry.outcome)),
    entry.reason && paragraph("faint", entry.reason),
    entry.outcome === "written" && [
      row("before", entry.before ? colour(entry.before, channels) : "no value"),
      row("after", colour(entry.after, channels))],
    allowed && [row("allowed from", valueText(allowed.low)), row("allowed to", valueText(allowed.high))],
    entry.source && row("copied from", placeLink(entry.source)),
    fragments.map((fragment) => fragmentRows(fragment, channels, false)),
    entry.omitted_fragments && paragraph("faint", `and ${counted(entry.omitted_fragments, "more fragment")}`));
  element.dataset.call = entry.call;
  return element;
}

function showHistory(answer, selector) {
  const {x, y, target, channels, history, first_call: first} = answer;
  const staying = {...imageChanges(selector), at: `${x},${y}`, through: answer.call};
  fill(panel, make("h2", {}, `${x}, ${y} of ${target.description}`, make("br"),
                   make("code", {}, colour(answer.value, channels))),
    paragraph("faint", history.length ? `Calls ${first} to ${answer.call}. `
                                      : `No call from ${first} to ${answer.call} touched it. `,
      first > 0 && link({...staying, through: null, call: first - 1}, "Look earlier")),
    history.map((entry) => entryCard(entry, channels, staying)));
}

function markEntry() {
  for (const article of panel.querySelectorAll("article"))
    article.ariaCurrent = +article.dataset.call === place.call;
}

const asking = new Errand((message) => {
  asked = null;
  panel.classList.remove("stale");
  fill(panel, paragraph("error", message));
});

export function loadHistory() {
  const picture = shownPicture(), pixel = chosenPixel();
  if (!picture?.holds(pixel)) {
    asked = null;
    return fill(panel, paragraph("faint", "Click a pixel of the image to see each call that touched it."));
  }
  const parameters = {call: place.through ?? picture.call, ...picture.selector, ...pixel,
                      ranges: $("#ranges").checked};
  const key = JSON.stringify(parameters);
  if (key === asked) return markEntry();
  asking.run(async (signal) => {
    panel.classList.add("stale");
    showHistory(await getJson("history", parameters, signal), picture.selector);
    asked = key;
    panel.classList.remove("stale");
    markEntry();
  });
}

export const abandonHistory = () => asking.abandon();

$("#ranges").onchange = loadHistory;
