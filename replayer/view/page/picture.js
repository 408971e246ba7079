// An image's exact values, and how they become colours.
import {make} from "./dom.js";
import {Cache, address, get} from "./server.js";

const ARRAYS = {unorm8: Uint8Array, float: Float32Array, int: Int32Array, uint: Uint32Array};
const NOT_FINITE = [255, 0, 255], DIFFERENT = [255, 40, 60];
const pictures = new Cache(192 << 20);

function canvasOf(image) {
  const canvas = make("canvas", {width: image.width, height: image.height});
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

// The answer is the values, a channel at a time from the bottom row up; which of them are undefined;
// the draw's coverage; a description in JSON; and the length of that.
export class Picture {
  constructor(bytes) {
    const end = bytes.byteLength - 4, length = new DataView(bytes).getUint32(end, true);
    Object.assign(this, JSON.parse(new TextDecoder().decode(new Uint8Array(bytes, end - length, length))));
    const Values = ARRAYS[this.type], count = this.width * this.height;
    this.unit = this.type === "unorm8" ? 255 : 1;
    this.planes = [...this.channels].map((_, i) =>
      new Values(bytes, i * count * Values.BYTES_PER_ELEMENT, count));
    if (this.undefined_offset) this.undefinedChannels = new Uint8Array(bytes, this.undefined_offset, count);
    const {coverage} = this;
    if (coverage) coverage.pixels = new Uint8Array(bytes, coverage.offset, coverage.width * coverage.height);
  }

  static async load(parameters, signal) {
    const url = address("picture", parameters);
    let bytes = pictures.get(url);
    if (!bytes) {
      bytes = await (await get(url, signal)).arrayBuffer();
      pictures.set(url, bytes, bytes.byteLength);
    }
    return new Picture(bytes);
  }

  get isColour() {
    return !/[ZS]/.test(this.channels) && !this.type.endsWith("int");
  }

  // Colours are shown without their alpha, as a screen shows them.
  get usualChannels() {
    return this.channels.replace("A", "") || "A";
  }

  holds(pixel) {
    return !!pixel && pixel.x >= 0 && pixel.y >= 0 && pixel.x < this.width && pixel.y < this.height;
  }

  valuesAt({x, y}) {
    return this.planes.map((plane) => plane[y * this.width + x] / this.unit);
  }

  #plane(channel) {
    return this.planes[this.channels.indexOf(channel)];
  }

  // The least and greatest finite values of some channels.
  extremes(channels) {
    let low = Infinity, high = -Infinity;
    for (const channel of channels) {
      const plane = this.#plane(channel);
      for (let i = 0; i < plane.length; i++) {
        if (!Number.isFinite(plane[i])) continue;
        low = Math.min(low, plane[i]);
        high = Math.max(high, plane[i]);
      }
    }
    if (low < high) return [low / this.unit, high / this.unit];
    return Number.isFinite(low) ? [Math.min(low / this.unit, 0), Math.max(low / this.unit, 1)] : [0, 1];
  }

  // One channel alone is grey. The canvas's first row is the image's lowest.
  toCanvas(channels, [low, high], marked) {
    const image = new ImageData(this.width, this.height), {data} = image;
    const names = channels.length === 1 ? [channels, channels, channels] : [..."RGBA"];
    const gain = 255 / (high - low) / this.unit, floor = low * this.unit;
    new Uint32Array(data.buffer).fill(0xFF000000);
    const broken = new Uint8Array(data.length / 4);
    names.forEach((name, component) => {
      const plane = channels.includes(name) ? this.#plane(name) : [];
      for (let i = 0; i < plane.length; i++) {
        data[4 * i + component] = component === 3 ? 255 * plane[i] / this.unit : (plane[i] - floor) * gain;
        if (!Number.isFinite(plane[i])) broken[i] = 1;
      }
    });
    for (let i = 0; i < broken.length; i++) {
      if (marked) for (let c = 0; c < 3; c++) data[4 * i + c] = marked[i] ? DIFFERENT[c] : data[4 * i + c] / 4;
      else if (broken[i]) data.set(NOT_FINITE, 4 * i);
    }
    return canvasOf(image);
  }

  // Whether GL leaves any of these channels undefined at a pixel. Only a driver's picture knows.
  undefinedIn(channels) {
    const bits = [...channels].reduce((sum, channel) => sum | 1 << this.channels.indexOf(channel), 0);
    const pixels = this.undefinedChannels?.map((own) => own & bits ? 1 : 0);
    const count = pixels?.reduce((sum, each) => sum + each, 0);
    return count ? {pixels, count} : null;
  }

  // Null if the two are not of one shape. Undefined values do not count.
  differenceFrom(other, channels) {
    if (other.width !== this.width || other.height !== this.height) return null;
    const marked = new Uint8Array(this.width * this.height);
    let largest = 0;
    for (const channel of channels) {
      const ours = this.#plane(channel), theirs = other.#plane(channel);
      const skipped = this.undefinedIn(channel)?.pixels;
      for (let i = 0; ours && theirs && i < marked.length; i++) {
        const a = Math.fround(ours[i] / this.unit), b = Math.fround(theirs[i] / other.unit);
        if (a === b || Object.is(a, b) || skipped?.[i]) continue;
        marked[i] = 1;
        if (Math.abs(a - b) > largest) largest = Math.abs(a - b);
      }
    }
    return {marked, largest, count: marked.reduce((sum, mark) => sum + mark, 0)};
  }

  // A canvas that is opaque at these pixels only.
  toStencil(pixels) {
    const image = new ImageData(this.width, this.height);
    pixels.forEach((set, i) => { image.data[4 * i + 3] = 255 * set; });
    return canvasOf(image);
  }

  // The edges between the pixels that the draw covered and the others.
  traceOutline() {
    const path = new Path2D(), {width, height, pixels} = this.coverage;
    const covered = (x, y) => x >= 0 && y >= 0 && x < width && y < height && pixels[y * width + x] > 0;
    const addRuns = (lines, length, isEdge, point) => {
      for (let line = 0; line <= lines; line++) {
        for (let along = 0, inRun = false; along <= length; along++) {
          if (isEdge(along, line) === inRun) continue;
          path[inRun ? "lineTo" : "moveTo"](...point(along, line));
          inRun = !inRun;
        }
      }
    };
    addRuns(height, width, (x, y) => covered(x, y) !== covered(x, y - 1), (x, y) => [x, y]);
    addRuns(width, height, (y, x) => covered(x, y) !== covered(x - 1, y), (y, x) => [x, y]);
    return path;
  }
}
