// Builds the page from the report's JSON. Text only ever goes in as text nodes.
"use strict";

const report = JSON.parse(document.getElementById("report").textContent);
const VIEW_WIDTH = 340, VIEW_HEIGHT = 255, FLICKER_MS = 400;
// enum texel_verdict
const MARKS = ["allowed", "undefined", "unknown", "wrong"];
const STATUSES = ["clean", "failed", "failed", "unjudged"];

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter((child) => child !== undefined));
  return element;
}

const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const ofRun = (items, run) =>
  items.filter((item) => item.trace === run.trace && item.driver === run.driver);

function verdict(run) {
  if (run.failure) return "could not run";
  const findings = ofRun(report.findings, run).length;
  const gaps = ofRun(report.unsupported, run).length;
  return [findings && counted(findings, run.driver ? "divergence" : "finding"),
          gaps && `${gaps} unsupported`].filter(Boolean).join(", ") || "clean";
}

function overview() {
  const distinct = (key) => [...new Set(report.runs.map((run) => run[key]))];
  const drivers = distinct("driver");
  const cell = (trace, driver) => {
    const index = report.runs.findIndex((run) => run.trace === trace && run.driver === driver);
    if (index < 0) return make("td", {className: "faint"}, "not run");
    const run = report.runs[index];
    return make("td", {className: STATUSES[run.status]},
                make("a", {href: `#run-${index}`}, verdict(run)));
  };
  return make("table", {},
    make("tr", {}, ...["trace", ...drivers].map((name) => make("th", {}, name ?? "result"))),
    ...distinct("trace").map((trace) =>
      make("tr", {}, make("th", {}, trace), ...drivers.map((driver) => cell(trace, driver)))));
}

// A picture is opaque, so that a canvas keeps its values: colour above, alpha and marks below.
async function decode(base64) {
  const image = make("img", {src: `data:image/png;base64,${base64}`});
  await new Promise((resolve) => { image.onload = resolve; });
  const {width, height: both} = image;
  const pen = make("canvas", {width, height: both}).getContext("2d");
  pen.drawImage(image, 0, 0);
  const bytes = pen.getImageData(0, 0, width, both).data;
  const height = both / 2;
  const at = (x, y) => {
    const upper = 4 * ((height - 1 - y) * width + x), lower = upper + 4 * width * height;
    return {color: [...bytes.subarray(upper, upper + 3), bytes[lower]], mark: MARKS[bytes[lower + 1]]};
  };
  return {width, height, at};
}

function difference(expected, actual) {
  if (expected.mark === "wrong") return [255, 40, 60];
  const gap = Math.max(...expected.color.map((value, i) => Math.abs(value - actual.color[i])));
  const grey = (expected.color[0] + expected.color[1] + expected.color[2]) / 12;
  return gap && expected.mark === "allowed" ? [40, 90, 200] : [grey, grey, grey];
}

class Viewer {
  constructor(reference, driver, pictures, texel) {
    Object.assign(this, {reference, driver, origin: pictures, flipped: false});
    this.fit = Math.min(VIEW_WIDTH / reference.width, VIEW_HEIGHT / reference.height);
    this.focus = this.picked = {x: texel.x - pictures.x, y: texel.y - pictures.y};
    this.zoom = make("input", {type: "range", min: 0, max: 7, step: 0.25, value: 0,
                               oninput: () => this.paint()});
    this.flicker = make("input", {type: "checkbox", onchange: () => this.toggleFlicker()});
    this.readout = make("code");
    this.canvases = [0, 1, 2].map(() => make("canvas", {
      width: VIEW_WIDTH, height: VIEW_HEIGHT,
      onpointermove: (event) => this.pick(event), onclick: (event) => this.pick(event, true)}));
    this.captions = ["reference", "driver", "difference: red is wrong, blue is allowed"]
      .map((caption) => make("figcaption", {}, caption));
    this.element = make("div", {className: "viewer"},
      make("div", {className: "controls"}, make("label", {}, "Zoom ", this.zoom),
        make("label", {}, this.flicker, " Flicker"),
        make("span", {className: "faint"}, "Click to centre. Hatched texels are not judged.")),
      make("div", {className: "views"},
        ...this.canvases.map((canvas, i) => make("figure", {}, canvas, this.captions[i]))),
      this.readout);
    this.paint();
  }

  // The texel under a canvas pixel, or null.
  texelAt(column, row) {
    const {width, height} = this.reference;
    const scale = this.fit * 2 ** this.zoom.value;
    const along = (offset, view, size, focus) => {
      const half = view / 2 / scale;
      const centre = half * 2 >= size ? size / 2 : Math.min(Math.max(focus + 0.5, half), size - half);
      return Math.floor(centre + (offset + 0.5 - view / 2) / scale);
    };
    const x = along(column, VIEW_WIDTH, width, this.focus.x);
    const y = along(VIEW_HEIGHT - 1 - row, VIEW_HEIGHT, height, this.focus.y);
    return x >= 0 && y >= 0 && x < width && y < height ? {x, y} : null;
  }

  paint() {
    const frames = this.canvases.map(() => new ImageData(VIEW_WIDTH, VIEW_HEIGHT));
    for (let row = 0; row < VIEW_HEIGHT; row++) {
      for (let column = 0; column < VIEW_WIDTH; column++) {
        const texel = this.texelAt(column, row);
        if (!texel) continue;
        const expected = this.reference.at(texel.x, texel.y), actual = this.driver.at(texel.x, texel.y);
        const hatched = ["undefined", "unknown"].includes(expected.mark) && (row + column) % 8 < 2;
        [expected.color, (this.flipped ? expected : actual).color, difference(expected, actual)]
          .forEach((color, i) => frames[i].data.set(
            [...(hatched ? [150, 150, 150] : color.slice(0, 3)), 255], 4 * (row * VIEW_WIDTH + column)));
      }
    }
    this.canvases.forEach((canvas, i) => canvas.getContext("2d").putImageData(frames[i], 0, 0));
    this.captions[1].textContent = this.flipped ? "reference" : "driver";
    this.describe();
  }

  describe() {
    const {x, y} = this.picked;
    const expected = this.reference.at(x, y), actual = this.driver.at(x, y);
    this.readout.textContent = `(${x + this.origin.x}, ${y + this.origin.y})  ` +
      `reference ${expected.color.join(" ")}  driver ${actual.color.join(" ")}  (of 255)  ${expected.mark}`;
  }

  pick(event, centre) {
    const ratio = VIEW_WIDTH / event.target.clientWidth;
    this.picked = this.texelAt(event.offsetX * ratio, event.offsetY * ratio) ?? this.picked;
    if (!centre) return this.describe();
    this.focus = this.picked;
    this.paint();
  }

  toggleFlicker() {
    clearInterval(this.timer);
    const show = (flipped) => { this.flipped = flipped; this.paint(); };
    show(false);
    if (this.flicker.checked) this.timer = setInterval(() => show(!this.flipped), FLICKER_MS);
  }
}

function facts(pairs) {
  return make("dl", {}, ...pairs.filter(([, value]) => value).flatMap(([name, value]) =>
    [make("dt", {}, name), make("dd", {}, make("pre", {}, value))]));
}

function place(item) {
  const repeats = item.count > 1 ? `, seen ${counted(item.count, "time")}` : "";
  return make("span", {className: "faint"}, ` frame ${item.frame}, call ${item.call}${repeats}`);
}

function findingCard(finding) {
  const card = make("article", {className: "finding"},
    make("h3", {}, make("span", {className: finding.kind}, finding.kind), ` ${finding.rule}`, place(finding)),
    make("p", {}, finding.message),
    finding.remark && make("p", {}, finding.remark),
    make("p", {className: "faint"}, finding.advice),
    facts([["call", finding.call_text ?? finding.function], ["errors", finding.errors?.join(" or ")],
           ["state", finding.state], ["debug groups", finding.debug_groups], ["stack", finding.stack]]));
  if (finding.pictures) {
    Promise.all([finding.pictures.reference, finding.pictures.driver].map(decode)).then(
      ([reference, driver]) =>
        card.append(new Viewer(reference, driver, finding.pictures, finding.texel).element));
  }
  return card;
}

function section(run, index) {
  const texels = Object.entries(run.texels)
    .map(([kind, count]) => `${count.toLocaleString("en")} ${kind}`).join(", ");
  return make("section", {id: `run-${index}`},
    make("h2", {}, run.driver ? `${run.trace} on ${run.driver}` : run.trace),
    run.failure ? make("p", {className: "failed"}, run.failure) : make("p", {className: "faint"},
      [run.renderer, counted(run.calls, "call"), counted(run.frames, "frame"), `texels: ${texels}`,
       run.baseline && `${counted(run.shared, "divergence")} shared with ${run.baseline}`]
        .filter(Boolean).join(" · ")),
    ...ofRun(report.findings, run).map(findingCard),
    ...ofRun(report.unsupported, run).map((gap) => make("article", {},
      make("h3", {}, make("span", {className: "unjudged"}, "unsupported"), ` ${gap.function}`, place(gap)),
      make("p", {}, gap.reason + (gap.shared ? " (on the baseline too)" : "")))));
}

document.body.append(overview(), ...report.runs.map(section));
