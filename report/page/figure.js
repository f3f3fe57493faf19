// A figure on the page: its caption, the pointer over it, and saving it.

const tooltip = document.getElementById("tooltip");

const swatch = (colour) => html("i", { class: "swatch", style: `background: ${colour}` });

function showTooltip({ heading, rows, notes }, { clientX, clientY }) {
  tooltip.replaceChildren(
    html("b", {}, heading),
    html("table", {}, rows.map(({ colour, name, value, isChosen }) =>
      html("tr", { class: isChosen ? "chosen" : undefined },
           html("td", {}, swatch(colour ?? "none"), name), html("td", {}, value)))),
    ...notes.map((note) => html("p", {}, note)));
  tooltip.hidden = false;
  const { offsetWidth: width, offsetHeight: height } = tooltip;
  const left = clientX + width + 24 < innerWidth ? clientX + 16 : clientX - width - 16;
  tooltip.style.left = `${Math.max(0, left)}px`;
  tooltip.style.top = `${clamp(clientY - height / 2, 4, innerHeight - height - 4)}px`;
}

function fillSvg(picture, title, shapes) {
  picture.replaceChildren();
  return fill(picture, {
    viewBox: `0 0 ${FIGURE.width} ${FIGURE.height}`, "font-family": SANS, "aria-label": title,
  }, shapes);
}

class Figure {
  /** `onPick` is told the name of a player who is clicked, or nothing for a click beside them. */
  constructor(onPick) {
    this.element = document.getElementById("figure").content.firstElementChild.cloneNode(true);
    this.picture = this.element.querySelector("svg");
    this.overlay = svg("g", { fill: "none", "stroke-linejoin": "round" });
    this.element.querySelector(".save").onclick = () => this.save();
    this.element.querySelector(".unzoom").onclick = () => this.zoomTo(null);
    this.picture.onpointerdown = (event) => this.press(event);
    this.picture.onpointermove = (event) => this.follow(event);
    this.picture.onpointerup = (event) => this.release(event, onPick);
    this.picture.onpointerleave = this.picture.onpointercancel = () => this.leave();
  }

  /** `content` has an id, a title, a caption, perhaps a chooser, and `draw(theme, zoom)`. */
  show(content, theme) {
    if (content.axis !== this.content?.axis) this.zoom = null;
    Object.assign(this, { content, theme });
    this.drawn = content.draw?.(theme, this.zoom);
    const part = (selector) => this.element.querySelector(selector);
    this.element.dataset.figure = content.id;
    this.element.classList.toggle("empty", !this.drawn);
    part("h3").textContent = content.title;
    part("figcaption").textContent = content.caption;
    part(".unzoom").hidden = !this.zoom;
    this.offer(part("select"), content.chooser);
    fillSvg(this.picture, content.title, [...(this.drawn?.shapes ?? []), this.overlay]);
    if (this.pointer) this.follow(this.pointer);
  }

  /** Leaves the options alone unless they differ, or a live page would shut an open list. */
  offer(select, chooser) {
    select.hidden = !chooser;
    if (!chooser) return;
    if (select.length !== chooser.options.length) {
      select.replaceChildren(...chooser.options.map((text) => html("option", {}, text)));
    }
    if (document.activeElement !== select) select.selectedIndex = chooser.chosen;
    select.onchange = () => chooser.choose(select.selectedIndex);
  }

  pointOf({ clientX, clientY }) {
    return new DOMPoint(clientX, clientY).matrixTransform(this.picture.getScreenCTM().inverse());
  }

  press(event) {
    if (event.button !== 0) return;
    this.pressedAt = this.pointOf(event).x;
    this.picture.setPointerCapture(event.pointerId);
    this.follow(event);
  }

  /** The two ends of the stretch that is being dragged over, if there is one. */
  draggedTo(event) {
    const ends = [this.pressedAt ?? NaN, this.pointOf(event).x].sort((a, b) => a - b);
    if (!this.drawn?.x || !(ends[1] - ends[0] > 5)) return null;
    return ends.map((end) => clamp(end, this.drawn.x.start, this.drawn.x.end));
  }

  follow(event) {
    this.pointer = event;
    const ends = this.draggedTo(event);
    const { x, y } = this.pointOf(event);
    this.found = ends ? null : this.drawn?.probe(x, y);
    this.overlay.replaceChildren(...(this.found?.shapes ?? []));
    if (this.found) showTooltip(this.found, event);
    else tooltip.hidden = true;
    if (!ends) return;
    const { start: bottom, end: top } = this.drawn.y;
    this.overlay.append(svg("rect", {
      x: ends[0], y: top, width: ends[1] - ends[0], height: bottom - top, fill: this.theme.ink,
      opacity: 0.12,
    }));
  }

  release(event, onPick) {
    if (this.pressedAt === undefined) return;
    const ends = this.draggedTo(event);
    this.pressedAt = undefined;
    if (!ends) onPick(this.found?.player);
    else if (ends[1] > ends[0]) this.zoomTo(ends.map((end) => this.drawn.x.valueAt(end)));
  }

  leave() {
    this.pointer = this.pressedAt = undefined;
    this.overlay.replaceChildren();
    tooltip.hidden = true;
  }

  zoomTo(zoom) {
    this.zoom = zoom;
    this.show(this.content, this.theme);
  }

  /** Always on white and one column wide, with every style inside, as a paper needs it. */
  save() {
    const { id, title, draw } = this.content;
    const size = { width: "88mm", height: `${tidy((88 * FIGURE.height) / FIGURE.width)}mm` };
    const paper = svg("rect", { width: FIGURE.width, height: FIGURE.height, fill: THEMES.light.paper });
    const picture = fillSvg(svg("svg", { ...size }), title,
                          [svg("title", {}, title), paper, ...draw(THEMES.light, this.zoom).shapes]);
    picture.setAttributeNS("http://www.w3.org/XML/1998/namespace", "xml:space", "preserve");
    const file = new Blob([new XMLSerializer().serializeToString(picture)], { type: "image/svg+xml" });
    const link = html("a", { href: URL.createObjectURL(file), download: `${id}.svg` });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }
}
