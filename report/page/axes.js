// Scales, ticks, the frame of a chart and its legend.

const TICK_TYPE = FIGURE.type - 1;

/** Where a value lies along an axis, before scaling; NaN if it cannot be shown there. */
function placeOf(value, isLog) {
  if (!(Math.abs(value) < 1e300)) return NaN;
  if (!isLog) return value;
  return value > 0 ? Math.log10(value) : NaN;
}

/** The least of 1, 2 or 5 times a power of ten that is at least `rough`. */
function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough * (1 - 1e-9));
}

function multiplesWithin(step, low, high) {
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length: count }, (_, k) => (first + k) * step);
}

class Axis {
  /** `extent` is in places. `margin` widens it by that share, but never across zero. */
  constructor({ label, log = false, whole = false, names = null }, extent, margin = 0) {
    let [low, high] = extent[0] <= extent[1] ? extent : [0, 1];
    if (high - low <= 1e-12 * Math.abs(high) + 1e-300) {
      const room = log ? 1 : Math.abs(high) / 10 || 1;
      [low, high] = [low === 0 && !log ? 0 : low - room, high + room];
    }
    const room = margin * (high - low);
    this.low = !log && low >= 0 ? Math.max(0, low - room) : low - room;
    this.high = high + room;
    Object.assign(this, { label, plainLabel: label, log, whole, names });
    this.ticks = log ? this.logTicks() : this.linearTicks(this.low, this.high, (value) => value);
  }

  linearTicks(low, high, place) {
    const size = Math.max(Math.abs(low), Math.abs(high));
    const most = high - low < 1e-4 * size ? 4 : 8;
    const step = this.names ? 1 : Math.max(roundStep((high - low) / most), this.whole ? 1 : 0);
    const power = size >= 1e5 || size < 1e-3 ? Math.floor(Math.log10(size)) : 0;
    if (power) this.label = [this.label, " (×", powerOfTen(power), ")"];
    const decimals = clamp(power - Math.floor(Math.log10(step) + 1e-9), 0, 20);
    return multiplesWithin(step, low, high).map((value) => ({
      place: place(value),
      label: this.names?.[value - 1] ??
             (value === 0 ? "0" : withMinus((value / 10 ** power).toFixed(decimals))),
    }));
  }

  logTicks() {
    const { low, high } = this;
    if (high - low < 1) return this.linearTicks(10 ** low, 10 ** high, Math.log10);
    const step = Math.max(1, roundStep((high - low) / 8));
    const ticks = multiplesWithin(step, low, high).map((place) => ({
      place, label: powerOfTen(place),
    }));
    for (let power = Math.floor(low); high - low < 6 && power < high; power++) {
      for (let digit = 2; digit < 10; digit++) {
        const isLabelled = high - low < 2 && (digit === 2 || digit === 5);
        const label = isLabelled ? [`${digit}×`, powerOfTen(power)] : null;
        ticks.push({ place: power + Math.log10(digit), label });
      }
    }
    return ticks.filter(({ place }) => place >= low && place <= high);
  }

  span(start, end) {
    Object.assign(this, { start, end });
  }

  get placesPerPixel() {
    return (this.high - this.low) / Math.abs(this.end - this.start);
  }

  /** Of a linear axis, about its middle. */
  widenTo(placesPerPixel) {
    const [middle, half] = [(this.low + this.high) / 2, (placesPerPixel * Math.abs(this.end - this.start)) / 2];
    Object.assign(this, { low: middle - half, high: middle + half, label: this.plainLabel });
    this.ticks = this.linearTicks(this.low, this.high, (value) => value);
  }

  pixel(place) {
    return this.start + ((place - this.low) / (this.high - this.low)) * (this.end - this.start);
  }

  pixelOf(value) {
    return this.pixel(placeOf(value, this.log));
  }

  valueAt(pixel) {
    const share = clamp((pixel - this.start) / (this.end - this.start), 0, 1);
    const place = this.low + share * (this.high - this.low);
    return this.log ? 10 ** place : place;
  }

  get widestLabel() {
    return Math.max(0, ...this.ticks.map(({ label }) => labelWidth(label ?? "", TICK_TYPE)));
  }
}

/** The grid, the box with its ticks, and the labels. */
function drawFrame(x, y, theme) {
  const [left, right, bottom, top] = [x.start, x.end, y.start, y.end].map(tidy);
  const labels = svg("g", { fill: theme.ink, "text-anchor": "middle" });
  let [grid, box] = ["", `M${left} ${top}H${right}V${bottom}H${left}Z`];
  for (const { place, label } of x.ticks) {
    const at = tidy(x.pixel(place));
    box += `M${at} ${bottom}v${label ? -5 : -2.5}`;
    if (!label) continue;
    grid += `M${at} ${top}V${bottom}`;
    labels.append(svgLabel(label, TICK_TYPE, { x: at, y: bottom + 18 }));
  }
  for (const { place, label } of y.ticks) {
    const at = tidy(y.pixel(place));
    box += `M${left} ${at}h${label ? 5 : 2.5}`;
    if (!label) continue;
    grid += `M${left} ${at}H${right}`;
    labels.append(svgLabel(label, TICK_TYPE, { x: left - 6, y: at + 4.5, "text-anchor": "end" }));
  }
  const upright = `translate(18 ${tidy((top + bottom) / 2)}) rotate(-90)`;
  labels.append(svgLabel(x.label, FIGURE.type, { x: (left + right) / 2, y: bottom + 38 }),
                svgLabel(y.label, FIGURE.type, { transform: upright }));
  return [svg("path", { d: grid, stroke: theme.grid, "stroke-width": 0.8, fill: "none" }),
          svg("path", { d: box, stroke: theme.ink, "stroke-width": 0.9, fill: "none" }), labels];
}

/** The small picture of a legend's entry, from x = 0. */
function drawKey(entry, theme) {
  if (entry.ramp) {
    const bands = Array.from({ length: 24 }, (_, k) => svg("rect", {
      x: 4 * k, y: -4, width: 4.5, height: 8, fill: paintOf(k, 24)(theme),
    }));
    return { width: 96, shapes: bands };
  }
  if (entry.glyph) {
    return { width: 9, shapes: [drawGlyph(entry.glyph, 4.5, 0, theme)] };
  }
  const line = svg("path", {
    d: "M0 0h17", stroke: entry.paint(theme), "stroke-width": entry.width ?? 2.2,
    "stroke-dasharray": entry.dash,
  });
  return { width: 17, shapes: [line] };
}

const drawGlyph = (glyph, x, y, theme) =>
  svg("path", { d: `M${tidy(x)} ${tidy(y)}${glyph}z`, fill: theme.ink });

/**
 * Sets the entries in rows above the plot, where they hide no data. An entry has a label and
 * a paint, a glyph or a ramp; `lead` is text that goes before it.
 */
function drawLegend(entries, left, right, theme) {
  const group = svg("g", { class: "legend", fill: theme.ink });
  const [rowHeight, gap] = [18, 10];
  let [x, y] = [left, 11];
  for (const entry of entries) {
    const key = drawKey(entry, theme);
    const keyAt = entry.lead ? labelWidth(entry.lead, TICK_TYPE) + 6 : 0;
    const labelAt = keyAt + key.width + 4;
    const width = labelAt + labelWidth(entry.label, TICK_TYPE);
    if (x > left && x + width > right) [x, y] = [left, y + rowHeight];
    group.append(svg("g", { transform: `translate(${tidy(x)} ${y})` },
      entry.lead && svgLabel(entry.lead, TICK_TYPE, { y: 4.5 }),
      svg("g", { transform: `translate(${tidy(keyAt)} 0)` }, key.shapes),
      svgLabel(entry.label, TICK_TYPE, { x: labelAt, y: 4.5 })));
    x += width + gap;
  }
  return { group, bottom: entries.length ? y + 14 : 12 };
}
