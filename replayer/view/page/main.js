// Keeps all parts of the page in step with the place, and with the server's progress.
import {getRow, hasCall, repaintCalls, setCallCount, showCall} from "./calls.js";
import {$, callText, counted, fill, span} from "./dom.js";
import {branchesAround, drawAfter, drawBefore, repaintDraws, setDraws, showDraw} from "./draws.js";
import {goToNextFinding, markFindings, updateFindings} from "./findings.js";
import {moveAmongFrames, setFrameCount, showFrame} from "./frames.js";
import {abandonHistory, loadHistory} from "./history.js";
import {bindKeys} from "./keys.js";
import {IMAGE_KEYS, followPlace, go, imageChanges, place} from "./place.js";
import {Errand, getJson} from "./server.js";
import {abandonState, loadState} from "./state.js";
import {loadPictures, restyle, setDriver, toggleChannel} from "./viewer.js";

const MILLISECONDS_BETWEEN_POLLS = 400;
const TABS = {list: ["draws", "calls", "findings"], panel: ["state", "images", "pixel"]};

let part = null; // the open frame, or the open part of a very long one
let opened = null;
let pictureIsCurrent = false;

const complain = (message) => fill($("#call"), span("error", message));
const moving = new Errand(complain);
// If the rest of the frame cannot be replayed, that is told when the user gets there.
const opening = new Errand(() => {});

function showTabs() {
  for (const [key, names] of Object.entries(TABS)) {
    for (const name of names) {
      $(`[data-${key}=${name}]`).ariaSelected = name === place[key];
      $(`#${name}`).hidden = name !== place[key];
    }
  }
}

function loadPanel() {
  if (pictureIsCurrent) (place.panel === "pixel" ? loadHistory : loadState)();
}

async function openPart(parameters, signal) {
  opening.abandon();
  part = await getJson("outline", parameters, signal);
  setDraws(part);
  showFrame(part.frame);
}

// In a new frame the picture comes first, since its replay leaves stations that make the rest quick.
async function arrive(signal) {
  if (place.call === undefined) {
    await openPart({frame: place.frame ?? 0}, signal);
    return go({call: part.rows.findLast((row) => row.kind !== "pop")?.call ?? part.last}, {step: true});
  }
  const {call} = place;
  if (!part || call < part.first || call > part.last) await openPart({call}, signal);
  showDraw();
  const row = await getRow(call, signal);
  signal.throwIfAborted();
  fill($("#call"), `${call} `, callText(row.text));
  $("#branches").textContent = [`frame ${row.frame}`, ...branchesAround(call)].join(" › ");
  const early = opened === part && place.panel !== "pixel" && place.panel;
  if (early) loadState();
  await loadPictures(signal);
  pictureIsCurrent = true;
  if (place.panel !== early) loadPanel();
  if (opened !== part) opening.run((own) => getJson("open", {call: (opened = part).last}, own));
}

function follow(changed) {
  showTabs();
  if (changed("call", "list")) {
    showCall();
    markFindings();
  }
  if (changed("list")) showDraw();
  if (changed("call", "frame", ...IMAGE_KEYS) || place.call === undefined) {
    pictureIsCurrent = false;
    abandonState();
    abandonHistory();
    moving.run(arrive);
    return;
  }
  if (changed("channels", "range", "at")) restyle();
  if (changed("panel", "at", "through")) loadPanel();
}

function describeActivity({jobs, listed, percent}) {
  const job = jobs.find(({kind}) => !["validate", "diff"].includes(kind));
  if (job?.call) return `Replaying call ${job.call.toLocaleString("en")} of ${job.goal.toLocaleString("en")}`;
  return listed ? "" : `Reading the trace, ${percent}%`;
}

async function poll() {
  const status = await getJson("status");
  document.title = `${$("#trace").textContent = status.trace.split("/").at(-1)} - glwitness`;
  $("#totals").textContent = `${counted(status.frames, "frame")}, ${counted(status.calls, "call")}`;
  $("#problem").title = $("#problem").textContent = status.problem ?? "";
  $("#activity").textContent = describeActivity(status);
  setDriver(status.driver);
  setFrameCount(status.frames);
  setCallCount(status.calls, status.listed);
  if (await updateFindings(status)) {
    repaintCalls();
    repaintDraws();
  }
}

async function pollOnce() {
  await poll().catch(() => fill($("#activity"), span("error", "The server does not answer.")));
  setTimeout(pollOnce, MILLISECONDS_BETWEEN_POLLS);
}

// Past the frame's last draw comes the next frame's first call.
function stepDraw(backwards) {
  if (!part || place.call === undefined) return;
  const call = backwards ? drawBefore(place.call) ?? part.first - 1 : drawAfter(place.call) ?? part.last + 1;
  if (hasCall(call)) go({call}, {step: true});
}

const press = (...selectors) => (index) => $(selectors[index]).click();

function showTab(index) {
  const key = index < 3 ? "list" : "panel", name = TABS[key][index % 3];
  go({[key]: name}, {step: true});
  ($(`#${name} a`) ?? $(`#${name}`)).focus();
}

bindKeys([
  [["j", "k"], "The next or the previous draw", stepDraw],
  [["n", "p"], "The next or the previous frame", (back) => moveAmongFrames(back ? "ArrowLeft" : "ArrowRight")],
  [["f"], "The next finding", goToNextFinding],
  [["/"], "Search; Enter finds the next call, and Shift+Enter the previous", () => $("#search").select()],
  [[..."123456"], "Draws, Calls, Findings, State, Images, Pixel", showTab],
  [["t"], "Show the draw's target again", () => go(imageChanges({}))],
  [[..."rgba"], "Show one channel alone, or all again", (index) => toggleChannel("RGBA"[index], true)],
  [["s"], "Stretch the range over the image's values, or undo that", press("#fit-range")],
  [["+", "=", "-", "0"], "Zoom in, zoom out, or fit", press("#zoom-in", "#zoom-in", "#zoom-out", "#zoom-fit")],
  [["o", "v", "d"], "Outline the draw, flip the image, mark the driver's differences",
   press("#outline", "#flip", "#difference")],
  [["i"], "Go to the image, where arrows choose a pixel and Enter shows its history", () => $("#stage").focus()],
  [["Up", "Down", "Left", "Right"], "In a list: move, and close or open a branch"],
  [["?"], "This list", press("#show-keys")],
]);

for (const key of Object.keys(TABS))
  for (const tab of document.querySelectorAll(`[data-${key}]`))
    tab.onclick = () => go({[key]: tab.dataset[key]}, {step: true});

await pollOnce();
followPlace(follow);
