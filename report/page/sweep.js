// The page of `nashnet compare`: every combination in the same axes, with its seeds taken together.

const SWEEP_AXES = ["round", "bytes", "seconds"];
const MAX_LEGEND_ENTRIES = 12;
const GRID_POINTS = 200;
/** An error of exactly zero is drawn here. */
const LEAST_ERROR = 1e-16;

const isSeed = ([key]) => /(^|\.)seed$/.test(key);

function median(values) {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** One run of a sweep: its row of the table, and its error in the scale of the tolerance. */
function sweptRun(entry) {
  const columns = parseColumns(entry.trace, TRACE_COLUMNS.length);
  const trace = Object.fromEntries(TRACE_COLUMNS.map((name, k) => [name, columns[k]]));
  const errors = trace.residual.map((residual, row) => Math.max(
    LEAST_ERROR, Math.max(residual, trace.disagreement[row], trace.violation[row]) / trace.scale[row]));
  const varied = entry.varied.map((setting) => setting.map(printable));
  return { ...entry, varied, trace, errors, message: printable(entry.message) };
}

/** The runs that differ only in a seed. The first key chooses the colour, and the others the dashes. */
function groupsOf(runs) {
  const groups = new Map();
  for (const run of runs) {
    const settings = run.varied.filter((setting) => !isSeed(setting));
    const id = JSON.stringify(settings);
    if (!groups.has(id)) groups.set(id, { settings, runs: [] });
    groups.get(id).runs.push(run);
  }
  const all = [...groups.values()];
  const firsts = [...new Set(all.map(({ settings }) => settings[0]?.[1]))];
  const perColour = Math.ceil(all.length / firsts.length);
  const hasDashes = firsts.length <= MAX_COLOURS && perColour <= COORDINATE_DASHES.length;
  const wordsOf = ([key, value]) =>
    (/^method(\.name)?$/.test(key) ? value : `${key.split(".").at(-1)} ${value}`);
  return all.map((group, k) => ({
    ...group,
    label: group.settings.map(wordsOf).join(", ") || "all seeds",
    paint: hasDashes ? paintOf(Math.floor(k / perColour)) : paintOf(k, all.length),
    dash: hasDashes ? COORDINATE_DASHES[k % perColour] : undefined,
  }));
}

/** A run's error at each of the rising `places` along `axis`. After its end, its last one. */
function errorsAt({ trace, errors }, axis, places) {
  const xs = trace[axis];
  let row = 0;
  return places.map((place) => {
    while (row + 1 < xs.length && xs[row + 1] <= place) row++;
    if (row + 1 === xs.length || place <= xs[row]) return errors[row];
    return errors[row] * (errors[row + 1] / errors[row]) ** ((place - xs[row]) / (xs[row + 1] - xs[row]));
  });
}

/** The group's line and, if it has several runs, the band from their least to their greatest error. */
function groupSeries({ runs, label, paint, dash }, axis) {
  const traced = runs.filter(({ errors }) => errors.length);
  if (!traced.length) return [];
  const line = (xs, ys) => ({
    xs, ys, paint, dash, name: label, headingAt: (row) => `${numberText(xs[row])} ${X_AXES[axis].name}`,
  });
  if (traced.length === 1) return [line(traced[0].trace[axis], traced[0].errors)];

  const ends = traced.map(({ trace }) => trace[axis].at(-1));
  const all = [...new Set(traced.flatMap(({ trace }) => trace[axis]))].sort((a, b) => a - b);
  const stride = Math.ceil(all.length / GRID_POINTS);
  const end = median(ends);
  const xs = [...all.filter((x, k) => k % stride === 0), end, all.at(-1)].sort((a, b) => a - b);
  const rows = traced.map((run) => errorsAt(run, axis, xs));
  const across = (summarise) =>
    xs.map((_, k) => summarise(rows.map((errors) => (Number.isNaN(errors[k]) ? Infinity : errors[k]))));
  const count = xs.lastIndexOf(end) + 1;
  return [
    { xs, ys: across((errors) => Math.max(...errors)), floor: across((errors) => Math.min(...errors)),
      paint, isGuide: true },
    line(xs.slice(0, count), across(median).slice(0, count)),
  ];
}

function sweepFigure(groups, axis, view) {
  const series = groups.flatMap((group) => groupSeries(group, axis));
  const [id, title] = [`error-${axis}`, `Error against ${X_AXES[axis].name}`];
  if (!series.length) return { id, title, caption: "No round was recorded." };
  const drawn = groups.filter(({ runs }) => runs.some(({ errors }) => errors.length));
  const chart = {
    x: { ...X_AXES[axis], log: view.isLog }, y: { label: "relative error", log: true },
    series: [...series.filter(({ floor }) => floor), ...series.filter(({ floor }) => !floor)],
    legend: drawn.length > MAX_LEGEND_ENTRIES ? [] :
      drawn.map(({ label, paint, dash }) => ({ label: shortened(label, 36), paint, dash })),
  };
  const hasSeeds = series.some(({ floor }) => floor);
  return {
    id, title, axis: view.isLog, draw: (theme, zoom) => drawChart(chart, theme, zoom),
    caption: "The largest of residual, disagreement and violation, over the scale." +
      (hasSeeds ? " A line is the median of the seeds, and its band spans them all." : ""),
  };
}

const SWEEP_MEASURES = { rounds: countText, messages: countText, bytes: bytesText, seconds: durationText };

function mediansTable(groups, theme) {
  const rows = groups.map(({ runs, label, paint }) => {
    const good = runs.filter(({ status }) => status === "converged" || status === "completed");
    const cells = Object.entries(SWEEP_MEASURES).map(([name, text]) => {
      const values = good.map((run) => run[name]);
      const [least, most] = extentOf(values).map(text);
      return least === most ? least : `${text(median(values))} (${least} to ${most})`;
    });
    return [[swatch(paint(theme)), label], `${good.length} of ${runs.length}`, ...cells];
  });
  return table(["median (range)", "succeeded", ...Object.keys(SWEEP_MEASURES)], rows);
}

function sweptRunsTable(runs, groups, theme) {
  const rows = runs.map((run) => {
    const { paint } = groups.find((group) => group.runs.includes(run));
    const link = run.folder ? html("a", { href: `${encodeURIComponent(run.folder)}/report.html` }, run.folder)
                            : "not started";
    return [[swatch(paint(theme)), link], ...run.varied.map(([, value]) => value), badge(run.status),
            ...Object.entries(SWEEP_MEASURES).map(([name, text]) => text(run[name])),
            TONES[run.status] === "good" || run.status === "completed" ? "" : run.message];
  });
  return table(["run", ...runs[0].varied.map(([key]) => key), "verdict", ...Object.keys(SWEEP_MEASURES), ""], rows);
}

/** Draws into the frame of `page`, and uses its theme and its choice of a logarithmic axis. */
function showSweep(page, entries) {
  const runs = entries.map(sweptRun);
  const groups = groupsOf(runs);
  const [shortest, longest] = extentOf(runs.map(({ rounds }) => rounds || NaN));
  byId("log").checked = page.view.isLog = longest > 20 * shortest;
  for (const control of ["axis", "whole", "focus"]) byId(control).parentElement.hidden = true;
  byId("controls").querySelector("span").textContent = "Point for values, and drag to zoom.";
  document.title = "Comparison – nashnet";
  byId("verdict").replaceChildren(html("h1", {}, `${runs.length} ${runs.length > 1 ? "runs" : "run"} compared`));
  page.drawContent = (theme) => {
    page.overlays.show(SWEEP_AXES.map((axis) => sweepFigure(groups, axis, page.view)), theme);
    const tables = [groups.length < runs.length && mediansTable(groups, theme), sweptRunsTable(runs, groups, theme)];
    byId("sections").replaceChildren(...tables.filter(Boolean).map((each) => html("div", { class: "card sweep" }, each)));
  };
  page.draw();
}
