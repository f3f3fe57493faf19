// A chart of lines or dots, with marks where something happened to the run.

/** The events that are marked, with glyphs as paths about their centre. */
const MARKS = {
  swap: { label: "topology swap", glyph: "m-4.5 -4h9l-4.5 8" },
  recovery: { label: "restart", glyph: "m0 -4.5l4.5 4.5l-4.5 4.5l-4.5 -4.5" },
  resume: { label: "resumed", glyph: "m-4 -4.5l8 4.5l-8 4.5" },
  gains: { label: "new gains", glyph: "m-3 -3h6v6h-6" },
};
/** More marks than this become small ticks, or they would hide the data. */
const MAX_RULED_MARKS = 16;

/** The places of a series between `low` and `high`, cut at both; a NaN breaks the line. */
function visiblePart({ xs, ys, floor }, chart, [low, high]) {
  const part = { us: [], vs: [], floor: floor && visiblePart({ xs, ys: floor }, chart, [low, high]) };
  const add = (u, v) => part.us.push(u) && part.vs.push(v);
  let [lastU, lastV] = [NaN, NaN];
  xs.forEach((x, k) => {
    const [u, v] = [placeOf(x, chart.x.log), placeOf(ys[k], chart.y.log)];
    for (const edge of [low, high]) {
      if (lastU < edge && edge < u) add(edge, lastV + ((edge - lastU) / (u - lastU)) * (v - lastV));
    }
    if (u >= low && u <= high) add(u, v);
    [lastU, lastV] = [u, v];
  });
  return part;
}

/** Leaves out the points that the eye could not tell from the one before. */
function pathOf({ us, vs }, x, y) {
  let [path, lastX, lastY] = ["", NaN, NaN];
  us.forEach((u, k) => {
    const [px, py] = [x.pixel(u), y.pixel(vs[k])];
    if (Math.abs(px - lastX) + Math.abs(py - lastY) < 0.4) return;
    if (!Number.isNaN(py)) {
      // A stroke of almost no length shows a point that has no neighbours.
      path += Number.isNaN(lastY) ? `M${tidy(px)} ${tidy(py)}h.01` : `L${tidy(px)} ${tidy(py)}`;
    }
    [lastX, lastY] = [px, py];
  });
  return path;
}

const cornersOf = ({ us, vs }, x, y) =>
  us.flatMap((u, k) => (Number.isNaN(vs[k]) ? [] : `${tidy(x.pixel(u))},${tidy(y.pixel(vs[k]))}`));

function drawSeries(series, part, x, y, theme) {
  const colour = series.paint(theme);
  if (part.floor) {
    const corners = [...cornersOf(part, x, y), ...cornersOf(part.floor, x, y).reverse()];
    return svg("polygon", { class: "band", points: corners.join(" "), fill: colour, "fill-opacity": 0.2 });
  }
  if (series.radius) {
    const dots = part.us.map((u, k) => !Number.isNaN(part.vs[k]) &&
      svg("circle", { cx: x.pixel(u), cy: y.pixel(part.vs[k]), r: series.radius }));
    return svg("g", { class: "series", fill: colour, "fill-opacity": series.opacity }, dots);
  }
  return svg("path", {
    class: series.isGuide ? "guide" : "series", d: pathOf(part, x, y), stroke: colour,
    "stroke-width": series.width ?? 1.8, "stroke-opacity": series.opacity,
    "stroke-dasharray": series.dash, "stroke-linecap": series.dash ? "butt" : undefined,
  });
}

function drawMarks(marks, x, y, theme) {
  const group = svg("g", { class: "marks" });
  for (const [kind, { glyph }] of Object.entries(MARKS)) {
    const places = marks.filter((mark) => mark.kind === kind).map((mark) => x.pixelOf(mark.x));
    const isRuled = places.length <= MAX_RULED_MARKS;
    const rules = places.map((at) => `M${tidy(at)} ${y.end}V${isRuled ? y.start : y.end + 5}`);
    if (!rules.length) continue;
    group.append(svg("path", {
      d: rules.join(""), stroke: theme.muted, "stroke-width": 0.8,
      "stroke-dasharray": isRuled ? "3 3" : undefined,
    }));
    for (const at of isRuled ? places : places.slice(0, 1)) {
      group.append(drawGlyph(glyph, at, y.end, theme));
    }
  }
  return group;
}

/** What lies under the pointer: the nearest series, the other series' values, and any marks. */
function probeChart({ chart, parts, marks, x, y, theme }, px, py) {
  if (px < x.start - 4 || px > x.end + 4 || py < y.end - 6 || py > y.start + 4) return null;
  const nearestRows = new Map();
  const readings = chart.series.flatMap((series, index) => {
    if (series.isGuide) return [];
    const { xs, ys } = series;
    const rise = (k) => (chart.isPlane ? y.pixelOf(ys[k]) - py : 0);
    if (!nearestRows.has(xs)) {
      nearestRows.set(xs, leastBy(xs.length, (k) => Math.hypot(x.pixelOf(xs[k]) - px, rise(k))));
    }
    const row = nearestRows.get(xs);
    const [cx, cy] = [x.pixelOf(xs[row]), y.pixelOf(ys[row])];
    return cx >= x.start - 1 && cx <= x.end + 1 ? [{ series, index, row, cx, cy }] : [];
  });
  const nearest = readings[leastBy(readings.length,
                                   (k) => Math.hypot(readings[k].cx - px, readings[k].cy - py))];
  if (!nearest) return null;
  const { series, index, row, cx, cy } = nearest;
  const siblings = readings.filter((reading) => reading.series.xs === series.xs);
  const near = marks.filter((mark) => Math.abs(x.pixelOf(mark.x) - px) < 5).slice(0, 3);
  return {
    player: series.player,
    heading: series.headingAt(row),
    rows: (siblings.length <= MAX_COLOURS ? siblings : [nearest]).map((reading) => ({
      colour: reading.series.paint(theme), name: reading.series.name,
      value: numberText(reading.series.ys[reading.row], 8), isChosen: reading === nearest,
    })),
    notes: near.map((mark) => `Round ${countText(mark.round)}: ${mark.text}`),
    shapes: [
      svg("path", { d: `M${cx} ${y.end}V${y.start}`, stroke: theme.muted, "stroke-width": 0.7 }),
      drawSeries({ ...series, width: 2.8, opacity: 1 }, parts[index], x, y, theme),
      svg("circle", { cx, cy, r: 4, fill: series.paint(theme), stroke: theme.paper }),
    ],
  };
}

/**
 * `chart` has axes `x` and `y`, `series`, `legend`, `marks`, and perhaps a `window` of x to show.
 * A series has `xs`, `ys` and a `paint`; unless it `isGuide`, also a `name` and `headingAt(row)`.
 * With a `floor` it is a band. A chart that `isPlane` has one scale for both axes, and no zoom.
 */
function drawChart(chart, theme, zoom) {
  const columns = [...new Set(chart.series.map((series) => series.xs))];
  const whole = extentOf(columns.flat().map((value) => placeOf(value, chart.x.log)));
  const wanted = (zoom ?? chart.window)?.map((value) => placeOf(value, chart.x.log));
  const x = new Axis(chart.x, whole.map((end, k) => (Number.isFinite(wanted?.[k]) ? wanted[k] : end)));
  const parts = chart.series.map((series) => visiblePart(series, chart, [x.low, x.high]));
  const y = new Axis(chart.y, extentOf(parts.flatMap(({ vs, floor }) => [...extentOf(vs), ...extentOf(floor?.vs ?? [])])), 0.04);

  const marks = (chart.marks ?? []).filter((mark) => {
    const place = placeOf(mark.x, x.log);
    return place >= x.low && place <= x.high;
  });
  const kinds = Object.keys(MARKS).filter((kind) => marks.some((mark) => mark.kind === kind));
  x.span(Math.max(62, Math.ceil(y.widestLabel) + 36), FIGURE.width - 18);
  const legend = drawLegend([...chart.legend, ...kinds.map((kind) => MARKS[kind])],
                            x.start, FIGURE.width - 4, theme);
  y.span(FIGURE.height - 46, legend.bottom);
  if (chart.isPlane) {
    const unit = Math.max(1.08 * x.placesPerPixel, y.placesPerPixel);
    for (const axis of [x, y]) axis.widenTo(unit);
  }

  const lines = svg("g", { fill: "none", "stroke-linejoin": "round", "stroke-linecap": "round" },
    chart.series.map((series, k) => drawSeries(series, parts[k], x, y, theme)));
  return {
    shapes: [...drawFrame(x, y, theme), drawMarks(marks, x, y, theme), lines, legend.group],
    probe: (px, py) => probeChart({ chart, parts, marks, x, y, theme }, px, py),
    x: chart.isPlane ? null : x,
    y,
  };
}
