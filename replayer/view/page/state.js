// The state after the call, and the images that exist then.
import {$, fill, fold, make, paragraph, span, valueText} from "./dom.js";
import {drawBefore} from "./draws.js";
import {imageChanges, link, place} from "./place.js";
import {Errand, getJson} from "./server.js";

const MOST_IMAGES = 500;
const shown = $("#state-shown"), tree = $("#state-tree"), images = $("#image-list");
const opened = new Map(); // the user's choices, by a branch's path
let answer = null, asked = null;

// A uniform may be named "value" too.
const isLeaf = (node) => "value" in node && (node.value === null || node.value.constructor !== Object);

// A matrix has a line for each column.
function leafText(leaf) {
  if (!leaf || leaf.value === null) return "none";
  if (!(leaf.columns > 1)) return valueText(leaf.value);
  const rows = leaf.value.length / leaf.columns;
  return Array.from({length: leaf.columns}, (_, i) => valueText(leaf.value.slice(i * rows, (i + 1) * rows)))
    .join("\n");
}

const breakable = (name) => name.split(/(?<=_)/).flatMap((part) => [part, make("wbr", {})]);

// Null if nothing is left.
function prune(node, path, sought) {
  if (isLeaf(node)) {
    const wanted = shown.value !== "set" || !node.initial || sought;
    return wanted && `${path} ${leafText(node)}`.toLowerCase().includes(sought) ? node : null;
  }
  const kept = Object.entries(node).map(([key, child]) => [key, prune(child, `${path} ${key}`, sought)])
    .filter(([, child]) => child);
  return kept.length ? Object.fromEntries(kept) : null;
}

function leafRow(key, leaf) {
  const kind = ["texture", "renderbuffer"].find((name) => leaf[name]);
  const text = breakable(leafText(leaf));
  const value = kind ? link(imageChanges({[kind]: leaf[kind]}), text) : text;
  const setter = Number.isInteger(leaf.call) && link({call: leaf.call}, leaf.call);
  if (setter) setter.title = `${leaf.perhaps ? "Perhaps set" : "Set"} by ${leaf.function}`;
  return make("div", {className: "leaf"}, span("", breakable(key)),
    make("code", {}, value, "against" in leaf && span("faint", `, was ${leafText(leaf.against)}`)), setter);
}

function branchRows(branch, path, depth, allOpen) {
  return Object.entries(branch).map(([key, node]) => {
    if (isLeaf(node) && !node.text) return leafRow(key, node);
    const own = `${path}/${key}`, open = opened.get(own) ?? (!isLeaf(node) && (allOpen || depth < 2));
    const details = fold(key, () => isLeaf(node) ? make("pre", {}, [node.value].flat().join("\n"))
                                                 : branchRows(node, own, depth + 1, allOpen), open);
    details.firstChild.onclick = () => { opened.set(own, !details.open); };
    return details;
  });
}

function showState() {
  const sought = $("#state-filter").value.trim().toLowerCase(), {fate} = answer;
  const kept = prune(answer.state, "", sought);
  fill(tree, fate && paragraph(`fate ${fate.lost_at ? "lost" : ""}`, fate.summary),
       kept ? branchRows(kept, "", 0, sought || shown.value === "changed")
            : paragraph("faint", "There is nothing to show."));
}

function imageRow(kind, {name, label, width, height, layers, samples, format}) {
  const size = [width, height, ...layers > 1 ? [layers] : []].join("×");
  const row = link(imageChanges({[kind]: name}),
    span("faint", format ? `${size} ${format.replace("GL_", "")}` : "no image", samples > 1 && `, ${samples} samples`),
    `${kind} ${name}`, label && ` "${label}"`);
  return Object.assign(row, {className: "image", ariaCurrent: place[kind] === `${name}`});
}

function showImages() {
  const sought = $("#image-filter").value.trim().toLowerCase();
  const rows = ["texture", "renderbuffer"]
    .flatMap((kind) => answer.objects[`${kind}s`].map((object) => imageRow(kind, object)))
    .filter((row) => row.textContent.toLowerCase().includes(sought));
  const focused = [...images.children].indexOf(document.activeElement);
  fill(images, rows.slice(0, MOST_IMAGES), !rows.length && paragraph("faint", "There are no images."),
       rows.length > MOST_IMAGES && paragraph("faint", "There are more. The filter finds them."));
  images.children[focused]?.focus();
}

function show() {
  if (answer) (place.panel === "state" ? showState : showImages)();
}

const asking = new Errand((message) => {
  answer = asked = null;
  for (const element of [tree, images]) fill(element, paragraph("error", message));
});

export function loadState() {
  const against = shown.value === "changed" ? drawBefore(place.call) ?? Math.max(place.call - 1, 0) : null;
  const parameters = {call: place.call, against}, key = JSON.stringify(parameters);
  if (key === asked) return show();
  asking.run(async (signal) => {
    tree.classList.add("stale");
    answer = await getJson("state", parameters, signal);
    asked = key;
    tree.classList.remove("stale");
    show();
  });
}

export const abandonState = () => asking.abandon();

shown.onchange = loadState;
$("#state-filter").oninput = $("#image-filter").oninput = show;
