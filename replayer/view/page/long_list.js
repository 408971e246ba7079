// A list of any length, of which only the items in sight exist.
import {make} from "./dom.js";

// Browsers cannot scroll much further than this. A longer list maps its scroll bar to scale.
const LONGEST_EXTENT = 4e6;

const AXES = {
  vertical: {scroll: "scrollTop", client: "clientHeight", size: "height", start: "top"},
  horizontal: {scroll: "scrollLeft", client: "clientWidth", size: "width", start: "left"},
};

export class LongList {
  count = 0;
  #offset = 0; // in pixels, as if there were no limit
  #scrolled = 0;

  // `item(index)` makes an element, and `choose(index, event)` is told of a click.
  constructor(element, {pitch, axis = "vertical", item, choose, painted = () => {}}) {
    Object.assign(this, {element, pitch, axis: AXES[axis], item, painted});
    this.window = make("div", {className: "window"});
    this.extent = make("div", {className: "extent"}, this.window);
    element.append(this.extent);
    element.addEventListener("scroll", () => {
      this.#followScrollBar();
      this.paint();
    });
    element.addEventListener("wheel", (event) => {
      if (axis === "vertical" && this.count * pitch <= LONGEST_EXTENT) return;
      event.preventDefault();
      this.#moveTo(this.#offset + event.deltaY + (axis === "vertical" ? 0 : event.deltaX));
    }, {passive: false});
    // Items are replaced as they load, and a click would be lost if that came between its halves.
    this.window.addEventListener("mousedown", (event) => {
      const chosen = event.target.closest("[data-index]");
      if (!chosen || event.button) return;
      event.preventDefault();
      element.focus({preventScroll: true});
      choose(+chosen.dataset.index, event);
    });
    new ResizeObserver(() => this.#moveTo(this.#offset)).observe(element);
  }

  get #room() {
    return this.element[this.axis.client];
  }

  get #scale() {
    const length = this.count * this.pitch;
    return length > LONGEST_EXTENT ? (length - this.#room) / (LONGEST_EXTENT - this.#room) : 1;
  }

  get pageLength() {
    return Math.max(Math.floor(this.#room / this.pitch) - 1, 1);
  }

  // The indices that are in sight.
  get visible() {
    const first = Math.floor(this.#offset / this.pitch);
    const end = Math.min(Math.ceil((this.#offset + this.#room) / this.pitch), this.count);
    return Array.from({length: this.#room ? Math.max(end - first, 0) : 0}, (_, i) => first + i);
  }

  #followScrollBar() {
    const position = this.element[this.axis.scroll];
    if (position === this.#scrolled || !this.#room) return;
    this.#scrolled = position;
    this.#offset = position * this.#scale;
  }

  #moveTo(offset) {
    if (!this.#room) return;
    this.#offset = Math.max(Math.min(offset, this.count * this.pitch - this.#room), 0);
    this.element[this.axis.scroll] = this.#offset / this.#scale;
    this.#scrolled = this.element[this.axis.scroll];
    this.paint();
  }

  resize(count) {
    this.#followScrollBar(); // the event of the user's last scrolling may not have come yet
    this.count = count;
    this.extent.style[this.axis.size] = `${Math.min(count * this.pitch, LONGEST_EXTENT)}px`;
    this.#moveTo(this.#offset);
  }

  // An item that is just out of sight comes to the edge, and one that is far off to the middle.
  reveal(index) {
    const start = index * this.pitch, spare = this.#room - this.pitch;
    const nearest = Math.max(Math.min(this.#offset, start), start - spare);
    this.#moveTo(Math.abs(nearest - this.#offset) > 3 * this.pitch ? start - spare / 2 : nearest);
  }

  paint() {
    this.window.replaceChildren(...this.visible.map((index) => {
      const element = this.item(index);
      element.dataset.index = index;
      element.id = `${this.element.id}-${index}`;
      element.style[this.axis.start] = `${Math.round(index * this.pitch - this.#offset)}px`;
      return element;
    }));
    const selected = this.window.querySelector("[aria-selected=true]");
    this.element.setAttribute("aria-activedescendant", selected?.id ?? "");
    this.painted();
  }

  // Where a key leads from an index; undefined if it is not one that moves.
  afterKey(key, index) {
    const [back, forth] =
      this.axis === AXES.vertical ? ["ArrowUp", "ArrowDown"] : ["ArrowLeft", "ArrowRight"];
    const step = {[back]: -1, [forth]: 1, PageUp: -this.pageLength, PageDown: this.pageLength,
                  Home: -Infinity, End: Infinity}[key];
    return step && this.count ? Math.min(Math.max(index + step, 0), this.count - 1) : undefined;
  }
}
