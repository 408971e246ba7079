// Which image is shown, and the controls that say how.
import {$, counted, fill, make, numberText, span} from "./dom.js";
import {Picture} from "./picture.js";
import {chosenImage, go, imageChanges, link, place} from "./place.js";
import {Errand} from "./server.js";
import {fitImage, look, paintStage, sides, zoom} from "./stage.js";

const {reference, driver} = sides;
let driverName = null, showsDifference = false;

export const shownPicture = () => reference.picture;

function shownChannels(picture) {
  const chosen = [...picture.channels].filter((channel) => place.channels?.includes(channel));
  return chosen.join("") || picture.usualChannels;
}

function chosenRange() {
  const range = place.range?.split(",").map(Number);
  return range?.length === 2 && range.every(Number.isFinite) && range[0] !== range[1] ? range : null;
}

function button(label, pressed, onclick) {
  return make("button", {ariaPressed: pressed, onclick, name: label}, label);
}

// Replacing a control must not take the keyboard from it.
function fillKeepingFocus(element, ...children) {
  const name = element.contains(document.activeElement) && document.activeElement.name;
  fill(element, ...children);
  [...element.querySelectorAll("[name]")].find((control) => control.name === name)?.focus();
}

function stepper(key, label, value, count) {
  const input = make("input", {type: "number", name: key, min: 0, max: count - 1, value: value ?? "",
    placeholder: "all",
    onchange: () => go({...imageChanges(reference.picture.selector), channels: place.channels,
                        range: place.range, [key]: input.value || null}, {step: true})});
  return count > 1 && make("label", {}, `${label} `, input);
}

function showSources(picture) {
  const pinned = place.texture ?? place.renderbuffer ?? place.framebuffer;
  const attachments = picture?.attachments ?? [];
  const current = attachments.includes(place.attachment) ? place.attachment : null;
  const choose = (attachment) => () => go(imageChanges({attachment}));
  fillKeepingFocus($("#sources"), button("Target", !pinned && !current, choose(null)),
    attachments.map((name) => button(name, !pinned && name === current, choose(name))));
  const {level, layer, layers, sample, samples, width, height, kind, format, aspect} = picture?.target ?? {};
  const levels = kind === "texture" && place.texture ? level + 1 + Math.floor(Math.log2(Math.max(width, height))) : 1;
  const other = aspect === "depth" ? "stencil" : "depth";
  fillKeepingFocus($("#parts"), stepper("level", "Level", level, levels),
    stepper("layer", "Layer", layer, layers), stepper("sample", "Sample", sample, samples),
    pinned && /DEPTH.*STENCIL/.test(format) && link({aspect: other}, `Show its ${other}`));
}

export function toggleChannel(channel, alone) {
  if (!reference.picture?.channels.includes(channel)) return;
  const shown = shownChannels(reference.picture);
  const toggled = shown.includes(channel) ? shown.replace(channel, "") : shown + channel;
  const channels = alone ? (shown === channel ? "" : channel) : toggled;
  go({channels: channels || null}, {step: true});
}

function describeDriver(difference) {
  if (!difference?.count) return difference ? "the same" : "of another size";
  return `${counted(difference.count, "pixel")} not the same, by up to ${numberText(difference.largest)}`;
}

export function restyle() {
  const {picture} = reference;
  look.hatched = null;
  if (picture) {
    const channels = shownChannels(picture);
    const range = chosenRange() ?? (picture.isColour ? [0, 1] : picture.extremes(channels));
    const {description, width, height, format} = picture.target, gaps = picture.unsupported;
    reference.colours = picture.toCanvas(channels, range);
    fill(reference.caption, driverName && "reference: ", `${description}, ${width}×${height}, ${format}`,
         gaps.length > 0 && span("hazard", `; it may be wrong, since call ${gaps[0].call} was not ` +
                                           `replayed in full: ${gaps[0].reason}`));
    fillKeepingFocus($("#channels"), [...picture.channels].map((channel) =>
      button(channel, channels.includes(channel), (event) => toggleChannel(channel, event.shiftKey))));
    [$("#low").value, $("#high").value] = range.map(numberText);
    if (driver.picture) {
      const difference = driver.picture.differenceFrom(picture, channels);
      driver.colours = driver.picture.toCanvas(shownChannels(driver.picture), range,
                                               showsDifference && difference?.marked);
      const unjudged = driver.picture.undefinedIn(channels);
      look.hatched = unjudged && driver.picture.toStencil(unjudged.pixels);
      fill(driver.caption, `${driverName}: ${describeDriver(difference)}`,
           unjudged && `, but for ${counted(unjudged.count, "undefined pixel")} (hatched)`);
    }
  }
  paintStage();
}

function setPicture(side, picture, notice = "") {
  const resized = picture?.width !== side.picture?.width || picture?.height !== side.picture?.height;
  Object.assign(side, {picture, outline: null});
  side.notice.textContent = notice;
  side.canvas.classList.remove("stale");
  fill(side.caption, side === driver && driverName);
  if (side === reference) showSources(picture);
  restyle();
  if (side === reference && resized) fitImage();
}

const askingDriver = new Errand((message) => setPicture(driver, null, message));

// Resolves when the reference's picture is there, or has proved not to be.
export async function loadPictures(signal) {
  const parameters = {call: place.call, ...chosenImage()};
  askingDriver.abandon();
  for (const side of [reference, driver]) side.canvas.classList.add("stale");
  try {
    const picture = await Picture.load(parameters, signal);
    signal.throwIfAborted();
    driver.picture = null;
    setPicture(reference, picture);
  } catch (error) {
    signal.throwIfAborted();
    setPicture(reference, null, error.message);
  }
  if (!driverName) return;
  setPicture(driver, null, reference.picture ? "Replaying…" : "");
  if (reference.picture)
    askingDriver.run(async (own) => setPicture(driver, await Picture.load({...parameters, driver: 1}, own)));
}

export function setDriver(name) {
  driverName = name?.split("/").at(-1);
  driver.figure.hidden = $("#difference").hidden = !name;
}

function onToggle(selector, change) {
  $(selector).addEventListener("click", ({target}) => {
    target.ariaPressed = target.ariaPressed !== "true";
    change(target.ariaPressed === "true");
    restyle();
  });
}

onToggle("#outline", (on) => { look.outlined = on; });
onToggle("#flip", (on) => { look.flipped = on; });
onToggle("#difference", (on) => { showsDifference = on; });
$("#zoom-in").onclick = () => zoom(2);
$("#zoom-out").onclick = () => zoom(1 / 2);
$("#zoom-fit").onclick = fitImage;
$("#low").onchange = $("#high").onchange = () =>
  go({range: `${$("#low").value},${$("#high").value}`}, {step: true});
$("#fit-range").onclick = () => {
  const {picture} = reference;
  if (picture)
    go({range: place.range ? null : picture.extremes(shownChannels(picture)).join()}, {step: true});
};
