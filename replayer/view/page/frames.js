// The strip of frames.
import {$, make} from "./dom.js";
import {LongList} from "./long_list.js";
import {go} from "./place.js";
import {Cache, activity, address, get, isBusy} from "./server.js";

const thumbnails = new Cache(400); // a canvas for each frame
let current = 0;
let loading = null; // the controller of the thumbnails that are being fetched

const list = new LongList($("#frames"), {
  pitch: 106,
  axis: "horizontal",
  item: (frame) => make("div", {className: "frame", role: "option", ariaSelected: frame === current},
                        thumbnails.get(frame) ?? make("div", {className: "blank"}),
                        make("span", {}, frame)),
  choose: (frame) => go({frame}),
  painted: () => loadThumbnails(),
});

async function loadThumbnail(frame, replay, signal) {
  const response = await get(address("thumbnail", {frame, make: replay}), signal);
  if (response.status !== 200) return replay && thumbnails.set(frame, make("canvas", {}));
  const image = await createImageBitmap(await response.blob());
  const canvas = make("canvas", {width: image.width, height: image.height});
  canvas.getContext("2d").drawImage(image, 0, 0);
  thumbnails.set(frame, canvas);
}

// Those that exist come first. Making the others takes a replay, which gives way to any other work.
async function loadThumbnails() {
  const missing = () => list.visible.filter((frame) => !thumbnails.get(frame));
  if (loading || isBusy() || !missing().length) return;
  const {signal} = loading = new AbortController();
  try {
    for (const frame of missing()) await loadThumbnail(frame, false, signal);
    list.paint();
    if (missing().length) await loadThumbnail(missing()[0], true, signal);
  } catch {
    if (!signal.aborted) missing().forEach((frame) => thumbnails.set(frame, make("canvas", {})));
  }
  loading = null;
  list.paint();
}

activity.addEventListener("change", () => isBusy() ? loading?.abort() : loadThumbnails());

export function setFrameCount(count) {
  const awaited = current >= list.count;
  if (count !== list.count) list.resize(count);
  if (awaited) list.reveal(current);
}

export function showFrame(frame) {
  current = frame;
  list.reveal(frame);
}

export function moveAmongFrames(key) {
  const frame = list.afterKey(key, current);
  if (frame !== undefined && frame !== current) {
    showFrame(frame);
    go({frame}, {step: true});
  }
  return frame !== undefined;
}

list.element.addEventListener("keydown", (event) => {
  if (moveAmongFrames(event.key)) event.preventDefault();
});
