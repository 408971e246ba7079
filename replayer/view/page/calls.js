// All of the trace's calls, and the search among them.
import {$, callText, make, span} from "./dom.js";
import {findingKindAt} from "./findings.js";
import {LongList} from "./long_list.js";
import {go, place} from "./place.js";
import {Cache, Errand, getJson} from "./server.js";

const PAGE_ROWS = 128;
const pages = new Cache(32);
const search = $("#search"), note = $("#search-note");
let loading = false, lastCall = Infinity;

const pageOf = (call) => Math.floor(call / PAGE_ROWS);
const cachedRow = (call) => pages.get(pageOf(call))?.[call % PAGE_ROWS];

export async function getRow(call, signal) {
  if (!cachedRow(call))
    pages.set(pageOf(call),
              await getJson("calls", {from: pageOf(call) * PAGE_ROWS, count: PAGE_ROWS}, signal));
  return cachedRow(call);
}

// The names of arguments and the prefix of enums are left to the tooltip, unless they are sought.
export function rowContent(row) {
  const sought = search.value.trim(), kind = findingKindAt(row.call);
  const brief = /=|gl_/i.test(sought) || row.text.includes('"') ? row.text
                                                                : row.text.replace(/\b\w+ = |\bGL_/g, "");
  return [span("number", row.call),
          make("span", {className: "text", title: row.text}, callText(brief, sought)),
          ...kind ? [make("span", {className: kind, title: kind}, "●")] : []];
}

function item(call) {
  const row = cachedRow(call);
  const element = make("div", {className: "row", role: "option", ariaSelected: call === place.call},
                       row ? rowContent(row) : span("number", call));
  element.firstChild.style.width = `${`${list.count}`.length + 1}ch`;
  if (row) {
    element.classList.toggle("work", row.kind !== "plain");
    element.classList.toggle("present", row.kind === "present");
    element.classList.toggle("failed", !!row.failed);
    element.children[1].style.paddingLeft = `${Math.min(row.depth, 8) * 10}px`;
  }
  return element;
}

async function loadVisible() {
  const missing = list.visible.find((call) => !cachedRow(call));
  if (loading || missing === undefined) return;
  loading = true;
  const row = await getRow(missing).catch(() => null);
  loading = false;
  if (row) list.paint();
}

const list = new LongList($("#calls"), {pitch: 22, item, choose: (call) => go({call}),
                                        painted: loadVisible});

list.element.addEventListener("keydown", (event) => {
  const call = list.afterKey(event.key, place.call ?? 0);
  if (call === undefined) return;
  event.preventDefault();
  go({call}, {step: true});
});

export function setCallCount(count, complete) {
  const awaited = place.call >= list.count;
  if (complete) lastCall = count - 1;
  if (count !== list.count) list.resize(count);
  if (awaited) showCall();
}

export const hasCall = (call) => call >= 0 && call <= lastCall;
export const showCall = () => list.reveal(place.call ?? 0);
export const repaintCalls = () => list.paint();

const searching = new Errand((message) => { note.textContent = message; });

async function searchFrom(from, text, backwards, signal) {
  let result = from < 0 ? {} : {next: from};
  while (result.next !== undefined) {
    result = await getJson("search", {text, from: result.next, backwards}, signal);
    if (result.next !== undefined) note.textContent = `at call ${result.next.toLocaleString("en")}`;
  }
  return result.found;
}

function find(backwards) {
  const text = search.value.trim();
  if (/^\d+$/.test(text) && +text < list.count) return go({call: +text, list: "calls"});
  searching.run(async (signal) => {
    const near = await searchFrom((place.call ?? 0) + (backwards ? -1 : 1), text, backwards, signal);
    const call = near ?? await searchFrom(backwards ? list.count - 1 : 0, text, backwards, signal);
    note.textContent = call === undefined ? "not found" : near === undefined ? "wrapped around" : "";
    if (call !== undefined) go({call, list: "calls"});
  });
}

search.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && search.value.trim()) find(event.shiftKey);
});
search.addEventListener("input", () => {
  searching.abandon();
  note.textContent = "";
  list.paint();
});
