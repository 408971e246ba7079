// The canvases that show the images, with one zoom and one pixel cursor for all.
import {$, fill, numberText, span, swatch} from "./dom.js";
import {chosenPixel, go} from "./place.js";

const SCALE_FOR_VALUES = 72, GREATEST_SCALE = 256, MARGIN = 12, CAPTION_HEIGHT = 22;
const stage = $("#stage");

// Each has, once it shows something, `picture`, `colours` (a canvas) and `outline`.
export const sides = Object.fromEntries(["reference", "driver"].map((name) => {
  const figure = $(`#${name}`), [caption, canvas, notice] = figure.children;
  return [name, {name, figure, caption, canvas, notice}];
}));
// `hatched` is a canvas that is opaque at the pixels to hatch.
export const look = {outlined: true, flipped: false, hatched: null};

let view = null; // {scale, x, y}: the image's point in the middle; null fits the image
let hovered = null;

const mainPicture = () => sides.reference.picture;

function currentView() {
  const {width, height} = mainPicture(), {clientWidth, clientHeight} = sides.reference.canvas;
  const scale = Math.min((clientWidth - 2 * MARGIN) / width,
                         (clientHeight - 2 * CAPTION_HEIGHT) / height);
  return view ?? {scale: Math.max(scale, 1e-3), x: width / 2, y: height / 2};
}

// From the image's coordinates to those of the canvas.
function transform() {
  const {scale, x, y} = currentView(), {clientWidth, clientHeight} = sides.reference.canvas;
  return new DOMMatrix().translate(clientWidth / 2, clientHeight / 2)
    .scale(scale, look.flipped ? scale : -scale).translate(-x, -y);
}

const pointOf = (event) => transform().inverse().transformPoint({x: event.offsetX, y: event.offsetY});
const pixelOf = ({x, y}) => ({x: Math.floor(x), y: Math.floor(y)});

function chequer(pen) {
  const tile = new OffscreenCanvas(16, 16), tilePen = tile.getContext("2d");
  tilePen.fillStyle = "#888";
  tilePen.fillRect(0, 0, 16, 16);
  tilePen.fillStyle = "#aaa";
  tilePen.fillRect(0, 0, 8, 8);
  tilePen.fillRect(8, 8, 8, 8);
  const pattern = pen.createPattern(tile, "repeat");
  pattern.setTransform(transform().inverse());
  return pattern;
}

function hatch(pen) {
  const {width, height} = pen.canvas, layer = new OffscreenCanvas(width, height).getContext("2d");
  for (let x = -height; x < width; x += 8) {
    layer.moveTo(x, height);
    layer.lineTo(x + height, 0);
  }
  Object.assign(layer, {strokeStyle: "#969696", lineWidth: 2.5});
  layer.stroke();
  Object.assign(layer, {globalCompositeOperation: "destination-in", imageSmoothingEnabled: false});
  layer.setTransform(pen.getTransform());
  layer.drawImage(look.hatched, 0, 0);
  pen.save();
  pen.resetTransform();
  pen.drawImage(layer.canvas, 0, 0);
  pen.restore();
}

function strokeTwice(pen, path, colour, scale) {
  pen.lineCap = "square";
  for (const [style, width] of [["#000a", 4], [colour, 2]]) {
    Object.assign(pen, {strokeStyle: style, lineWidth: width / scale});
    pen.stroke(path);
  }
}

function writeValues(pen, {picture, canvas}) {
  const toCanvas = transform(), toImage = toCanvas.inverse();
  const [a, b] = [{x: 0, y: 0}, {x: canvas.clientWidth, y: canvas.clientHeight}]
    .map((corner) => pixelOf(toImage.transformPoint(corner)));
  Object.assign(pen, {font: "11px monospace", textAlign: "center", fillStyle: "#fff",
                      strokeStyle: "#000", lineWidth: 3, lineJoin: "round"});
  for (let y = Math.min(a.y, b.y); y <= Math.max(a.y, b.y); y++) {
    for (let x = a.x; x <= b.x; x++) {
      if (!picture.holds({x, y})) continue;
      const middle = toCanvas.transformPoint({x: x + 0.5, y: y + 0.5});
      picture.valuesAt({x, y}).forEach((value, i, all) => {
        const line = [numberText(value), middle.x, middle.y + 13 * (i - all.length / 2) + 10];
        pen.strokeText(...line);
        pen.fillText(...line);
      });
    }
  }
}

function paintSide(side) {
  const {canvas, picture} = side, pen = canvas.getContext("2d"), ratio = devicePixelRatio;
  Object.assign(canvas, {width: canvas.clientWidth * ratio, height: canvas.clientHeight * ratio});
  if (!picture || !mainPicture()) return;
  const {scale} = currentView();
  pen.setTransform(new DOMMatrix().scale(ratio).multiply(transform()));
  pen.fillStyle = chequer(pen);
  pen.fillRect(1 / scale, 1 / scale, picture.width - 2 / scale, picture.height - 2 / scale);
  pen.imageSmoothingEnabled = scale < 1;
  pen.drawImage(side.colours, 0, 0);
  if (look.hatched) hatch(pen);
  if (look.outlined && picture.coverage)
    strokeTwice(pen, side.outline ??= picture.traceOutline(), "#ffd400", scale);
  for (const [pixel, colour] of [[hovered, "#fff"], [chosenPixel(), "#3ff"]]) {
    if (!picture.holds(pixel) || (pixel === hovered && scale < 4)) continue;
    const box = new Path2D(), size = Math.max(1, 9 / scale);
    box.rect(pixel.x + 0.5 - size / 2, pixel.y + 0.5 - size / 2, size, size);
    strokeTwice(pen, box, colour, scale);
  }
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  if (scale >= SCALE_FOR_VALUES) writeValues(pen, side);
}

function describePixel() {
  const pixel = [hovered, chosenPixel()].find((each) => mainPicture()?.holds(each));
  if (!pixel) return fill($("#readout"), span("faint", "Click a pixel for its history."));
  const shown = Object.values(sides).filter(({picture}) => picture?.holds(pixel));
  fill($("#readout"), span("", `${pixel.x}, ${pixel.y}`), shown.map(({name, picture}) => {
    const values = picture.valuesAt(pixel);
    const bytes = picture.type === "unorm8" && ` (${values.map((v) => Math.round(255 * v)).join(" ")})`;
    const exact = (value) => picture.type === "float" ? +value.toPrecision(9) : +value.toFixed(4);
    return span("", shown.length > 1 && span("faint", `${name} `), swatch(values, picture.channels),
                values.map((value, i) => `${picture.channels[i]} ${exact(value)}`).join("  "),
                span("faint", bytes));
  }));
}

export function paintStage() {
  const picture = mainPicture();
  if (picture)
    stage.classList.toggle("stacked",
                           stage.clientWidth / stage.clientHeight < picture.width / picture.height);
  describePixel();
  Object.values(sides).forEach(paintSide);
  $("#zoom-fit").textContent = view ? `${Math.round(100 * view.scale)}%` : "Fit";
}

export function fitImage() {
  view = null;
  paintStage();
}

// The point stays where it is on the screen. Without one, the chosen pixel comes to the middle.
export function zoom(factor, point) {
  if (!mainPicture()) return;
  const before = currentView(), pixel = !point && [hovered, chosenPixel()].find((p) => mainPicture().holds(p));
  const scale = Math.min(Math.max(before.scale * factor, 1 / 32), GREATEST_SCALE);
  const along = (axis) => pixel ? pixel[axis] + 0.5
    : point ? point[axis] + (before[axis] - point[axis]) * before.scale / scale : before[axis];
  view = {scale, x: along("x"), y: along("y")};
  paintStage();
}

function choosePixel(pixel) {
  if (mainPicture()?.holds(pixel)) go({at: `${pixel.x},${pixel.y}`, through: null, panel: "pixel"});
}

function followPointer(canvas) {
  let drag = null;
  canvas.addEventListener("pointerdown", (event) => {
    if (!mainPicture() || event.button) return;
    drag = {held: pointOf(event), x: event.offsetX, y: event.offsetY, moved: false};
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!mainPicture()) return;
    if (drag && (drag.moved ||= Math.hypot(event.offsetX - drag.x, event.offsetY - drag.y) > 4)) {
      const before = currentView(), point = pointOf(event);
      view = {...before, x: before.x + drag.held.x - point.x, y: before.y + drag.held.y - point.y};
    }
    hovered = pixelOf(pointOf(event));
    paintStage();
  });
  canvas.addEventListener("pointerup", () => {
    if (drag && !drag.moved) choosePixel(pixelOf(drag.held));
    drag = null;
  });
  canvas.addEventListener("pointerleave", () => {
    hovered = null;
    paintStage();
  });
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    if (mainPicture()) zoom(2 ** (-event.deltaY / 300), pointOf(event));
  }, {passive: false});
}

stage.addEventListener("keydown", (event) => {
  const picture = mainPicture(), up = look.flipped ? -1 : 1;
  const move = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, up], ArrowDown: [0, -up],
                Enter: [0, 0]}[event.key];
  if (!move || !picture) return;
  event.preventDefault();
  const middle = pixelOf({x: picture.width / 2, y: picture.height / 2});
  const {x, y} = [hovered, chosenPixel(), middle].find((pixel) => picture.holds(pixel));
  const stride = event.shiftKey ? 10 : 1, clamp = (value, size) => Math.min(Math.max(value, 0), size - 1);
  hovered = {x: clamp(x + stride * move[0], picture.width), y: clamp(y + stride * move[1], picture.height)};
  if (view) view = {...view, x: hovered.x + 0.5, y: hovered.y + 0.5};
  if (event.key === "Enter") choosePixel(hovered);
  paintStage();
});

Object.values(sides).forEach(({canvas}) => followPointer(canvas));
new ResizeObserver(paintStage).observe(sides.reference.figure);
