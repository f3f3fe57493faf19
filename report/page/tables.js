// The verdict, and the tables of settings, players and events.

const TONES = {
  converged: "good", completed: "busy", running: "busy", waiting: "busy", holding: "good",
  diverged: "bad", failed: "bad", lost: "bad",
};
const MAX_EVENT_ROWS = 200;
const MAX_CONSTRAINT_ROWS = 200;

const badge = (status) =>
  html("span", { class: `badge ${TONES[status] ?? ""}` }, status.replace("_", " "));

function durationText(seconds) {
  if (!Number.isFinite(seconds)) return "–";
  if (seconds < 120) return `${numberText(Number(seconds.toFixed(3)), 3)} s`;
  return seconds < 7200 ? `${numberText(seconds / 60, 3)} min` : `${numberText(seconds / 3600, 3)} h`;
}

function bytesText(bytes) {
  if (!Number.isFinite(bytes)) return "–";
  const power = clamp(Math.floor(Math.log10(bytes) / 3), 0, 4);
  return `${numberText(bytes / 1000 ** power, 3)} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

function messageOf(run) {
  if (run.result) return run.result.message;
  if (!run.live) return "The run has no result: it is still going, or it was killed and can be resumed.";
  if (run.status === "holding") return "The equilibrium is verified. The run is holding for injections.";
  const present = run.live.players.filter(({ state }) => state !== "awaited").length;
  return run.status === "waiting" ? `${present} of ${run.playerCount} players have joined.` : "";
}

/** A run's headline numbers, by name. */
function measuresOf(run) {
  const now = (name, column = name) => (run.result ?? run.live)?.[name] ?? run.latest(column);
  const rate = run.fit("round")?.rate;
  const roundsPerDecade = rate ? Math.LN10 / Math.abs(rate) : NaN;
  return {
    rounds: countText(run.result?.rounds ?? now("round")),
    time: durationText(now("seconds")),
    ...(run.status === "running" && { "time left": durationText(run.live.seconds_left) }),
    residual: numberText(now("residual"), 3),
    disagreement: numberText(now("disagreement"), 3),
    "fitted rate": rate ? `${rate > 0 ? "÷" : "×"}10 in ${numberText(roundsPerDecade, 3)} rounds` : "–",
    messages: countText(now("messages")),
    sent: bytesText(now("bytes")),
  };
}

function table(headings, rows) {
  return html("table", {},
    headings && html("thead", {}, html("tr", {}, headings.map((text) => html("th", {}, text)))),
    html("tbody", {}, rows.map((cells) => html("tr", {}, cells.map((cell) => html("td", {}, cell))))));
}

function verdictOf(run) {
  const measures = Object.entries(measuresOf(run)).map(([name, value]) =>
    html("div", {}, html("dt", {}, name), html("dd", { "data-measure": name }, value)));
  return [html("h1", {}, run.name, badge(run.status)),
          html("p", { class: "title" }, run.title), html("p", {}, messageOf(run)),
          html("dl", {}, measures)];
}

function comparisonOf(runs, theme) {
  const rows = runs.map((run) => [
    [swatch(run.paint(theme)), run.label], run.name, badge(run.status),
    ...Object.values(measuresOf(run)),
  ]);
  const titles = [...new Set(runs.map((run) => run.title).filter(Boolean))];
  return [html("h1", {}, `${runs.length} runs compared`),
          html("p", { class: "title" }, titles.join("; ")),
          html("div", { class: "card" },
               table(["run", "folder", "verdict", ...Object.keys(measuresOf(runs[0]))], rows))];
}

function settingsTable(run) {
  const { settings, result } = run;
  const gainText = (name) => {
    const [used, asked] = [run.gain(name), settings[name]];
    if (typeof used !== "number") return run.hasStep && used;
    return numberText(used) + (typeof asked === "string" ? ` (${asked})` : "");
  };
  const rows = [
    ["method", settings.method],
    ["players", run.isSample && `${countText(run.playerCount)}, of which ${run.players.length} are drawn`],
    ["alpha", gainText("alpha")],
    ["step", gainText("step")],
    ["balance", settings.method === "consensus" && settings.balance],
    ["tolerance", numberText(settings.tolerance)],
    settings.rounds === null ? ["most rounds", countText(settings.max_rounds)]
                             : ["rounds asked for", countText(settings.rounds)],
    ["engine", settings.engine],
    ["link faults", (settings.loss > 0 || settings.delay > 0) &&
      `loss ${settings.loss}, delay up to ${settings.delay}, seed ${settings.seed}`],
    ["activity", settings.activity && [settings.activity].flat().map((p) => numberText(p)).join(" to ")],
    ["clock", settings.clock],
    ["restarts", result?.restarts && countText(result.restarts)],
  ];
  return table(null, rows.filter(([, value]) => value));
}

function playersTable(run, theme) {
  const listText = (values) =>
    values.slice(0, 8).map((value) => numberText(value, 8)).join(", ") + (values.length > 8 ? ", …" : "");
  const outcome = (player) => run.entryOf(run.result?.players, player);
  const agent = (player) => run.entryOf(run.live?.players, player);
  const columns = {
    player: (player) => [swatch(player.paint(theme)), player.name],
    state: (player) => agent(player) && badge(agent(player).state),
    round: (player) => countText(agent(player)?.round),
    restarts: (player) => countText(agent(player)?.restarts),
    host: (player) => agent(player)?.host,
    decision: (player) =>
      listText(outcome(player)?.decision ?? player.decisions.map((zs) => zs.at(-1))),
    cost: (player) => numberText(outcome(player)?.cost, 8),
    "gain by deviating": (player) => numberText(outcome(player)?.deviation_gain, 2),
    "ξ estimate": (player) => numberText(player.xi.at(-1)),
  };
  const known = Object.entries(columns)
    .map(([heading, cellOf]) => ({ heading, cells: run.players.map(cellOf) }))
    .filter(({ cells }) => cells.some((cell) => cell && cell !== "–"));
  return table(known.map(({ heading }) => heading),
               run.players.map((_, k) => known.map(({ cells }) => cells[k])));
}

/** Every shared constraint, and those of the players' own that bind. Null if there are none. */
function constraintsTable({ shared, result, players }, focus) {
  const sharedRows = shared.map((text, k) => {
    const price = result?.multipliers[k];
    const binds = price !== 0 || text.includes("==");
    return ["shared", text, price === undefined ? "–" : binds ? "yes" : "no", numberText(price)];
  });
  const chosen = players.filter(({ name }) => name === focus);
  const ownRows = (chosen.length ? chosen : players).flatMap(({ name, index }) =>
    (result?.players[index]?.binding ?? []).map(({ constraint, multiplier }) =>
      [name, printable(constraint), "yes", numberText(multiplier)]));
  const rows = [...sharedRows, ...ownRows.slice(0, MAX_CONSTRAINT_ROWS)];
  if (ownRows.length > MAX_CONSTRAINT_ROWS) rows.push(["…", "highlight a player to see its own", "", ""]);
  return rows.length ? table(["whose", "constraint", "binds", "price (multiplier)"], rows) : null;
}

function eventsTable({ events }) {
  if (!events.length) return html("p", {}, "None.");
  const rows = events.slice(0, MAX_EVENT_ROWS).map(({ round, text }) => [countText(round), text]);
  if (events.length > rows.length) rows.push(["…", "the rest are in events.jsonl"]);
  return table(["round", "what happened"], rows);
}
