// The open frame's draws, as a tree of debug groups and passes.
import {rowContent} from "./calls.js";
import {$, counted, make, span} from "./dom.js";
import {LongList} from "./long_list.js";
import {go, place} from "./place.js";

const INDENT = 12;

let work = [];  // the nodes of draws, clears and the like, in order
let roots = [];
let shown = []; // the nodes that no closed branch hides
let cursor;     // the chosen node

function buildTree(part) {
  const top = {children: [], level: -1};
  let group = top, pass = null;
  const add = (parent, node) => {
    parent.children.push(Object.assign(node, {parent, level: parent.level + 1}));
    return node;
  };
  work = [];
  if (!part.starts_frame) add(top, {jump: part.first - 1, title: "Earlier calls of this frame"});
  for (const row of part.rows) {
    if (row.kind === "push") {
      group = add(group, {kind: "group", title: row.note ?? "(no name)", call: row.call, children: []});
    } else if (row.kind === "pop") {
      group = group.parent ?? top;
    } else {
      if (!row.note) pass = null;
      else if (row.starts_pass || !pass || group.children.at(-1) !== pass)
        pass = add(group, {kind: "pass", title: row.note, children: []});
      work.push(add(pass ?? group, {row, call: row.call}));
      for (let node = pass ?? group; node; node = node.parent)
        Object.assign(node, {call: row.call, size: (node.size ?? 0) + 1});
    }
  }
  if (!part.ends_frame) add(top, {jump: part.last + 1, title: "Later calls of this frame"});
  return top.children;
}

function item(index) {
  const node = shown[index];
  const element = make("div", {className: `row ${node.kind ?? ""}`, role: "treeitem",
                               ariaLevel: node.level + 1, ariaSelected: node === cursor});
  element.style.paddingLeft = `${8 + INDENT * Math.min(node.level, 12)}px`;
  if (node.row) {
    element.classList.toggle("failed", !!node.row.failed);
    element.append(...rowContent(node.row));
  } else if (node.children) {
    element.ariaExpanded = !node.closed;
    element.append(span("twist", node.closed ? "▸" : "▾"), span("title", node.title),
                   span("count", counted(node.size ?? 0, "call")));
  } else {
    element.append(make("a", {}, node.title));
  }
  return element;
}

function flatten() {
  shown = [];
  for (const pending = roots.toReversed(); pending.length;) {
    const node = pending.pop();
    shown.push(node);
    if (node.children && !node.closed) node.children.toReversed().forEach((child) => pending.push(child));
  }
  list.resize(shown.length);
}

function setClosed(node, closed) {
  node.closed = closed;
  flatten();
}

// A branch stands for its last draw.
function choose(node, step) {
  cursor = node;
  list.reveal(shown.indexOf(node));
  go({call: node.jump ?? node.call}, {step});
}

const list = new LongList($("#draws"), {
  pitch: 22,
  item,
  choose(index, event) {
    const node = shown[index];
    if (node.children && (event.target.className === "twist" || node === cursor))
      setClosed(node, !node.closed);
    else
      choose(node, false);
  },
});

list.element.addEventListener("keydown", (event) => {
  const index = list.afterKey(event.key, shown.indexOf(cursor));
  const opens = {ArrowRight: true, ArrowLeft: false, Enter: !!cursor?.closed}[event.key];
  if (index === undefined && opens === undefined) return;
  event.preventDefault();
  if (index !== undefined) choose(shown[index], true);
  else if (cursor?.children && opens === !!cursor.closed) setClosed(cursor, !opens);
  else if (event.key === "ArrowLeft" && cursor?.level > 0) choose(cursor.parent, true);
});

// In a frame of many passes, they start closed, so that its shape can be seen.
export function setDraws(part) {
  roots = buildTree(part);
  cursor = null;
  if (roots.length > 1 && work.length > 40) roots.forEach((node) => { node.closed = true; });
  flatten();
}

export function showDraw() {
  if (cursor?.call !== place.call) {
    cursor = work.findLast((node) => node.call <= place.call);
    for (let node = cursor?.parent; node; node = node.parent) node.closed = false;
    flatten();
  }
  list.reveal(Math.max(shown.indexOf(cursor), 0));
}

// The names of the groups and the pass around the call, if it is a draw or the like.
export function branchesAround(call) {
  const titles = [];
  for (let node = work.find((each) => each.call === call)?.parent; node?.title; node = node.parent)
    titles.unshift(node.title);
  return titles;
}

export const repaintDraws = () => list.paint();
// These give undefined at the ends of the frame.
export const drawAfter = (call) => work.find((node) => node.call > call)?.call;
export const drawBefore = (call) => work.findLast((node) => node.call < call)?.call;
