// What the figures show. `view` holds the reader's choices: axis, isLog, isWhole, focus, topology.

/** The columns of the trace that can run along the bottom. */
const X_AXES = {
  time: { name: "time t", label: ["time ", math("t")], symbol: "t" },
  round: { name: "rounds", label: ["round ", math("k")], symbol: "k", whole: true },
  messages: { name: "messages", label: ["messages sent ", math("m")], symbol: "m", whole: true },
  bytes: { name: "bytes", label: ["bytes sent ", math("b")], symbol: "b", whole: true },
  seconds: { name: "seconds", label: ["seconds ", math("s")], symbol: "s" },
};
const MAX_LINES = 3000;
const COORDINATE_DASHES = [undefined, "6 3", "2 2", "8 3 2 3"];

function headingAt(run, round) {
  const time = run.hasStep ? `, t = ${numberText(run.at("time", round))}` : "";
  return `Round ${countText(round)}${time}`;
}

function marksOf(run, view) {
  const marked = run.events.filter(({ kind, round }) => kind in MARKS && (round || kind !== "gains"));
  return marked.map((event) => ({ ...event, x: run.at(view.axis, event.round) }));
}

function timeChart(runs, view, { id, title, caption, ...chart }) {
  if (!chart.series.some(({ xs, isGuide }) => xs.length && !isGuide)) {
    return { id, title, caption: runs[0].live ? "No round has been played yet." : "No round was recorded." };
  }
  const x = { ...X_AXES[view.axis], log: view.isLog };
  const marks = runs.flatMap((run) => marksOf(run, view));
  return {
    id, title, axis: `${view.axis} ${view.isLog}`,
    caption: caption + (chart.window ? " Shown until it has settled." : ""),
    draw: (theme, zoom) => drawChart({ ...chart, x, marks }, theme, zoom),
  };
}

// Errors on a logarithmic axis.

function traceSeries(run, view, column, style) {
  return { xs: run.trace[view.axis], ys: run.trace[column], name: column,
           headingAt: (row) => headingAt(run, run.trace.round[row]), ...style };
}

function fitGuide(run, view) {
  const fit = run.fit(view.axis);
  if (!fit) return null;
  const label = math(`∝ e^{${numberText(-fit.rate, 3)} ${X_AXES[view.axis].symbol}}`);
  return { ...fit, label, isGuide: true, paint: INK, width: 1.1, dash: "6 4" };
}

function convergenceFigure(run, view) {
  const columns = ["residual", "disagreement", ...(run.shared.length ? ["violation"] : [])];
  const series = columns.map((column, k) => traceSeries(run, view, column, {
    paint: paintOf(k), label: run.trace[column].some(Boolean) ? column : `${column} = 0`,
  }));
  const fit = fitGuide(run, view);
  if (fit) series.push({ ...fit, label: ["fit ", fit.label] });
  const xs = run.trace[view.axis];
  series.push({ xs, ys: xs.map(() => run.threshold), isGuide: true, paint: MUTED, width: 1.1,
                dash: "1.5 2.5", label: "tolerance" });
  return timeChart([run], view, {
    id: "convergence", title: "Convergence", y: { label: "error", log: true }, series, legend: series,
    caption: "Residual: the furthest a decision is from its best response. Disagreement: the " +
      "furthest an estimate is from the decisions. " +
      (fit ? "The fit is to the largest error." : "No single exponential fits."),
  });
}

// One line for each player, or for each coordinate of its decision.

function playerLegend(run, view) {
  const { players } = run;
  const entryOf = ({ name, paint }) => ({ label: shortened(name, 14), paint });
  if (players.length <= MAX_COLOURS) {
    return players.map((player, k) => ({ ...entryOf(player), lead: k === 0 && "player" }));
  }
  const ramp = { ramp: true, lead: `player ${shortened(players[0].name, 14)}`,
                 label: shortened(players.at(-1).name, 14) };
  return [ramp, ...players.filter(({ name }) => name === view.focus).map(entryOf)];
}

/** Lines grow finer as they grow many. Those of the chosen player stand out, on top. */
function emphasised(lines, view) {
  const density = Math.sqrt(lines.length);
  const chosen = lines.filter(({ player }) => player === view.focus);
  const opacity = clamp(8 / density, 0.3, 1) * (chosen.length ? 0.25 : 1);
  const stride = Math.ceil(lines.length / MAX_LINES);
  const others = lines.filter(({ player }, k) => player !== view.focus && k % stride === 0);
  // Drawn in player order, the last colours would hide the first.
  const scatter = (k) => (lines.length > MAX_COLOURS ? (k * 0.618034) % 1 : 0);
  const order = [...others.keys()].sort((a, b) => scatter(a) - scatter(b));
  return [...order.map((k) => ({ ...others[k], opacity, width: clamp(8 / density, 0.5, 1.6) })),
          ...chosen.map((line) => ({ ...line, width: 2.4, radius: line.radius && 5 }))];
}

const thinningNote = ({ length }) =>
  (length > MAX_LINES ? ` One in ${Math.ceil(length / MAX_LINES)} is drawn.` : "");

function playerLines(run, view, columnsOf) {
  const xs = run.playerRounds.map((round) => run.at(view.axis, round));
  return run.players.flatMap((player) => columnsOf(player).map((ys, k, all) => ({
    xs, ys, paint: player.paint, player: player.name,
    name: all.length > 1 ? `${player.name} [${k + 1}]` : player.name,
    dash: all.length <= COORDINATE_DASHES.length ? COORDINATE_DASHES[k] : undefined,
    headingAt: (row) => headingAt(run, run.playerRounds[row]),
  })));
}

const decisionLines = (run, view) => playerLines(run, view, (player) => player.decisions);
const xiLines = (run, view) => playerLines(run, view, (player) => [player.xi]);

/** The stretch in which lines visibly move, or null if that is most of the run. */
function activeWindow(lines, view, isLog = false) {
  if (view.isWhole || view.isLog) return null;
  const placed = lines.map(({ ys }) => ys.map((value) => placeOf(value, isLog)));
  const [low, high] = placed.reduce((extent, places) => extentOf(places, extent), extentOf([]));
  const size = extentOf(placed.map((places) => Math.abs(places.at(-1))))[1];
  const visible = 0.004 * clamp(size, (high - low) / 20, high - low);
  let [settled, end] = [0, 0];
  lines.forEach(({ xs }, k) => {
    const row = placed[k].findLastIndex((place) => !(Math.abs(place - placed[k].at(-1)) <= visible));
    settled = Math.max(settled, xs[row + 1] ?? Infinity);
    end = Math.max(end, xs.at(-1));
  });
  return settled > 0 && settled < 0.6 * end ? [NaN, 1.25 * settled] : null;
}

function decisionsFigure(run, view, peers) {
  const lines = decisionLines(run, view);
  const hasDashes = lines.some(({ dash }) => dash);
  return timeChart([run], view, {
    id: "decisions", title: "Decisions", y: { label: ["decision ", math("z_i")] },
    series: emphasised(lines, view), legend: playerLegend(run, view),
    window: activeWindow(peers.flatMap((peer) => decisionLines(peer, view)), view),
    caption: "Each player's own decision" + (hasDashes ? "; later coordinates are dashed." : ".") +
      thinningNote(lines),
  });
}

const REFERENCE_STYLE = { dash: "1.5 2.5", width: 1.2 };
const REFERENCE_KEY = { ...REFERENCE_STYLE, label: "reference", paint: MUTED };

/** In a game with dynamics, the decisions are the plants' outputs. */
function outputsFigure(run, view) {
  const outputs = decisionLines(run, view);
  const references = playerLines(run, view, (player) => player.references);
  const guides = emphasised(references, view).map((line) => ({ ...line, ...REFERENCE_STYLE, isGuide: true }));
  return timeChart([run], view, {
    id: "outputs", title: "Outputs and references", y: { label: ["output ", math("y_i")] },
    series: [...guides, ...emphasised(outputs, view)], legend: [...playerLegend(run, view), REFERENCE_KEY],
    window: activeWindow(outputs, view),
    caption: "Each plant's output follows its player's reference, and may leave the bounds on the way." +
      thinningNote(outputs),
  });
}

function pathsFigure(run, view) {
  const players = run.players.filter(({ decisions }) => decisions.length === 2);
  if (!run.hasDynamics || !players.length || !run.playerRounds.length) return null;
  const pathsOf = (part) => players.map(({ name, paint, decisions }) => ({
    xs: part(decisions[0]), ys: part(decisions[1]), paint, name, player: name,
    headingAt: (row) => `${headingAt(run, run.playerRounds[row])}, at ${numberText(decisions[0][row])}`,
  }));
  const dots = (row, radius) =>
    pathsOf((values) => [values.at(row)]).map((dot) => ({ ...dot, radius, isGuide: true }));
  const paths = pathsOf((values) => values);
  const chart = {
    x: { label: math("y_1") }, y: { label: math("y_2") }, isPlane: true, legend: playerLegend(run, view),
    series: [paths, dots(0, 2.2), dots(-1, 5)].flatMap((lines) => emphasised(lines, view)),
  };
  return {
    id: "paths", title: "Paths", draw: (theme) => drawChart(chart, theme),
    caption: `The outputs in the plane, from the small dots to the large ones.${thinningNote(paths)}`,
  };
}

function xiFigure(run, view) {
  if (!run.players[0].xi.some(Number.isFinite)) return null;
  const lines = xiLines(run, view);
  const isFew = run.players.length <= MAX_COLOURS;
  // Each falls from 1 to about 1/N, which only a logarithmic axis shows when N is large.
  const log = !isFew && lines.every(({ ys }) => ys.at(-1) > 0);
  const exact = isFew && run.topologies.length === 1 ? run.topologies[0].xi ?? [] : [];
  const guide = { isGuide: true, paint: MUTED, width: 0.9, dash: "1.5 2.5", label: ["exact ", math("ξ_i")] };
  const guides = [...new Set(exact.map((xi) => Number(xi.toPrecision(6))))].map(
    (xi) => ({ ...guide, xs: lines[0].xs, ys: lines[0].xs.map(() => xi) }));
  return timeChart([run], view, {
    id: "xi", title: "Estimates of ξ", y: { label: ["estimate ", math("ξ_i^i")], log },
    series: [...guides, ...emphasised(lines, view)],
    legend: [...playerLegend(run, view), ...guides.slice(0, 1)],
    window: activeWindow(lines, view, log),
    caption: "Each player's estimate of its own entry of the Laplacian's left null vector." +
      thinningNote(lines),
  });
}

/** A figure for each series that the method names. */
function seriesFigures(run, view) {
  return run.series.map(({ name, values }) => {
    const [low, high] = extentOf(values);
    return timeChart([run], view, {
      id: `series-${name}`, title: name, y: { label: name, log: low >= 0 && high > 1e3 * values.at(-1) },
      series: [{ ...traceSeries(run, view, name, { paint: paintOf(0, 1) }), ys: values }],
      legend: [],
      caption: `A series of ${run.settings.method}: the largest over the players.`,
    });
  });
}

function weightedErrorFigure(run, view) {
  const [id, title] = ["weighted-error", "Time-weighted error"];
  if (!run.isVerified) {
    const isOver = run.result || !run.live;
    return { id, title, caption: `t²(z − z*) needs a verified equilibrium as z*, and ${
      isOver ? "this run did not reach one" : "there is none yet"}.` };
  }
  const times = run.playerRounds.map((round) => run.at("time", round));
  const lines = playerLines(run, view, (player) =>
    player.decisions.map((zs) => zs.map((z, row) => times[row] ** 2 * (z - zs.at(-1)))));
  const t = run.hasStep ? "t" : "k";
  return timeChart([run], view, {
    id, title, y: { label: math(`${t}^2 (z_i - z_i^∗)`) }, series: emphasised(lines, view),
    legend: playerLegend(run, view), window: activeWindow(lines, view),
    caption: `With the verified last point as z*. It dies away if the error falls faster than 1/${t}².` +
      thinningNote(lines),
  });
}

function lastPointFigure(run, view) {
  const { players } = run;
  const title = run.isVerified ? "Equilibrium" : "Last decisions";
  if (!run.playerRounds.length) return null;
  const radius = clamp(30 / Math.sqrt(players.length), 1.6, 4.5);
  const dots = players.flatMap((player) => {
    const xs = [player.number];
    return player.decisions.map((zs, k, all) => ({
      xs, ys: [zs.at(-1)], radius, paint: player.paint, player: player.name,
      name: all.length > 1 ? `coordinate ${k + 1}` : "decision",
      headingAt: () => `Player ${player.name}`,
    }));
  });
  const names = players.length <= MAX_COLOURS
    ? players.map(({ name }) => shortened(name, Math.floor(50 / players.length))) : null;
  const room = Math.max(0.5, run.playerCount / 60);
  const chart = {
    x: { label: names ? "player" : ["player ", math("i")], whole: true, names },
    y: { label: ["decision ", math(run.isVerified ? "z_i^∗" : "z_i")] },
    series: emphasised(dots, view), legend: [], window: [1 - room, run.playerCount + room],
  };
  return {
    id: "last-point", title, draw: (theme, zoom) => drawChart(chart, theme, zoom),
    caption: `The decisions at round ${countText(run.playerRounds.at(-1))}` +
      (run.isVerified ? "." : ", not a verified equilibrium.") + thinningNote(dots),
  };
}

/** Long decisions, as profiles over their slots: each player's, and their sum. */
function profileFigures(run, view) {
  const size = extentOf(run.players.map(({ decisions }) => decisions.length))[1];
  if (size <= COORDINATE_DASHES.length || !run.playerRounds.length) return [];
  const xs = Array.from({ length: size }, (_, k) => k + 1);
  const headingAt = (row) => `Slot ${row + 1}`;
  const lines = run.players.map(({ name, paint, decisions }) => ({
    xs, ys: xs.map((_, k) => decisions[k]?.at(-1) ?? NaN), paint, name, player: name, headingAt,
  }));
  const figureOf = (id, title, label, series, legend, caption) => ({
    id, title, caption: caption + (run.isVerified ? "" : " Not a verified equilibrium."),
    draw: (theme, zoom) =>
      drawChart({ x: { label: "slot", whole: true }, y: { label }, series, legend }, theme, zoom),
  });
  const each = figureOf("profiles", "Profiles", "decision", emphasised(lines, view),
    playerLegend(run, view), `Each player's last decision, slot by slot.${thinningNote(lines)}`);
  if (lines.length === 1 || run.players.some(({ decisions }) => decisions.length < size)) return [each];
  if (run.isSample && !run.result?.total_profile) return [each];
  const ys = run.result?.total_profile ?? xs.map((_, k) => lines.reduce((sum, line) => sum + line.ys[k], 0));
  const total = { xs, ys, paint: paintOf(0, 1), name: "total", headingAt };
  return [each, figureOf("total-profile", "Total profile", "sum of decisions", [total], [],
                         "The last decisions, added up over the players.")];
}

function topologyFigure(run, view) {
  const { topologies, players } = run;
  if (!topologies.length) return null;
  const chosen = Math.min(view.topology.get(run.label) ?? Infinity, topologies.length - 1);
  const topology = topologies[chosen];
  const { length } = topology.arrows;
  const picture = { players, topology, footnote: run.title, legend: playerLegend(run, view), focus: view.focus };
  return {
    id: "topology", title: "Topology", draw: (theme) => drawDigraph(picture, theme),
    caption: `${countText(players.length)} players and ${countText(length)} arrows` +
      (length > MAX_ARROWS ? ` (one in ${Math.ceil(length / MAX_ARROWS)} is drawn)` : "") +
      `, from sender to listener.${topology.xi ? " A node's area grows with its ξ." : ""}`,
    chooser: topologies.length > 1 && {
      options: topologies.map(({ round }) => `from round ${countText(round)}`),
      chosen,
      choose: (index) => view.change({ topology: view.topology.set(run.label, index) }),
    },
  };
}

/** `peers` are the runs whose decisions share this one's window, so that they compare by eye. */
function figuresOf(run, view, peers) {
  const decisions = run.hasDynamics ? outputsFigure(run, view) : decisionsFigure(run, view, peers);
  return [convergenceFigure(run, view), ...distributionFigures(run),
          decisions, ...profileFigures(run, view), pathsFigure(run, view),
          topologyFigure(run, view), xiFigure(run, view), ...seriesFigures(run, view),
          weightedErrorFigure(run, view), lastPointFigure(run, view)]
    .filter(Boolean);
}

/** Several runs in the same axes, a colour each. */
function overlaysOf(runs, view) {
  const entries = runs.map(({ label, paint }) => ({ label: shortened(label, 36), paint }));
  const errors = (column) =>
    runs.map((run) => traceSeries(run, view, column, { paint: run.paint, name: run.label }));
  const fits = runs.map((run) => fitGuide(run, view));
  const lines = runs.flatMap((run) => decisionLines(run, view).map(
    (line) => ({ ...line, paint: run.paint, name: `${run.label}: ${line.name}` })));
  return [
    timeChart(runs, view, {
      id: "residuals", title: "Residual", y: { label: "residual", log: true },
      series: errors("residual"),
      legend: entries.map((entry, k) =>
        (fits[k] ? { ...entry, label: [entry.label, " (", fits[k].label, ")"] } : entry)),
      caption: "The furthest a decision is from its best response, with each run's fitted rate.",
    }),
    timeChart(runs, view, {
      id: "disagreements", title: "Disagreement", y: { label: "disagreement", log: true },
      series: errors("disagreement"), legend: entries,
      caption: "The furthest an estimate is from the decisions. Zero cannot be drawn on this axis.",
    }),
    timeChart(runs, view, {
      id: "all-decisions", title: "Decisions", y: { label: ["decision ", math("z_i")] },
      series: emphasised(lines, view), legend: entries, window: activeWindow(lines, view),
      caption: `Every player's own decision, in its run's colour.${thinningNote(lines)}`,
    }),
  ];
}
