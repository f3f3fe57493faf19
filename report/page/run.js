// One run, read from the text of its files.

/** The lines that are complete: the last may still be on its way, or torn by a crash. */
const wholeLines = (text) => text.split("\n").slice(0, -1);

function parseJson(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

const parseJsonLines = (text) => wholeLines(text).map(parseJson).filter(Boolean);

function parseColumns(text, count) {
  const rows = wholeLines(text).slice(1).map((line) => line.split(","));
  const whole = rows.filter((row) => row.length >= count);
  const numberOf = (cell) => Number(cell.replace("Inf", "Infinity"));
  return Array.from({ length: count }, (_, k) => whole.map((row) => numberOf(row[k])));
}

const TRACE_COLUMNS = ["round", "time", "seconds", "residual", "disagreement", "violation",
                       "xi_movement", "scale", "messages", "bytes"];

class Run {
  /** `files` has the text of each file by name. `live` is the answer to /status, if any. */
  constructor(files, live = null) {
    const description = JSON.parse(files["run.json"]);
    this.name = printable(files.name);
    this.title = printable(description.title ?? "");
    this.settings = description.settings;
    this.shared = description.shared;
    this.playerCount = description.player_count ?? description.players.length;
    this.isSample = description.players.length < this.playerCount;
    this.hasDynamics = description.has_dynamics ?? false;
    this.live = live;
    this.result = parseJson(files["result.json"]);
    this.status = this.result?.status ?? live?.status ?? "unfinished";
    this.events = parseJsonLines(files["events.jsonl"]);
    this.topologies = parseJsonLines(files["topologies.jsonl"]);
    if (Number.isFinite(this.result?.resumed_from)) {
      this.events.push({ round: this.result.resumed_from, kind: "resume", text: "the run resumed" });
    }
    this.events.sort((a, b) => a.round - b.round);

    const names = description.series ?? [];
    const columns = parseColumns(files["trace.csv"], TRACE_COLUMNS.length + names.length);
    this.series = names.map((name, k) => ({ name, values: columns[TRACE_COLUMNS.length + k] }));
    this.trace = Object.fromEntries(TRACE_COLUMNS.map((name, k) => [name, columns[k]]));
    this.readPlayers(description.players, files["players.csv"]);
  }

  readPlayers(players, text) {
    const dimension = players.reduce((total, player) => total + player.size, 0);
    const toReferences = dimension + players.length;
    const columns = parseColumns(text, 2 + toReferences + (this.hasDynamics ? dimension : 0));
    this.playerRounds = columns[0];
    let next = 2;
    this.players = players.map(({ name, size, number }, index) => ({
      index,
      number: number ?? index + 1,
      name: printable(name),
      paint: paintOf(index, players.length),
      references: columns.slice(next + toReferences, next + toReferences + size),
      decisions: columns.slice(next, (next += size)),
      xi: columns[2 + dimension + index],
    }));
  }

  /** The player's entry in a list of all players, or of those that are drawn. */
  entryOf(list, player) {
    return list?.[list.length === this.playerCount ? player.number - 1 : player.index];
  }

  /** The latest value of a column of the trace. */
  latest(column) {
    return this.trace[column].at(-1);
  }

  /** The trace's `column` at `round`, which may lie between two of its rows. */
  at(column, round) {
    const [rounds, values] = [this.trace.round, this.trace[column]];
    let [low, high] = [0, rounds.length - 1];
    if (!(round < rounds[high])) return column === "round" ? round : values[high];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (rounds[middle] <= round) low = middle;
      else high = middle;
    }
    const share = Math.max(0, (round - rounds[low]) / (rounds[high] - rounds[low] || 1));
    return values[low] + share * (values[high] - values[low]);
  }

  /** alpha or step: the number that was used, or else what was asked for. */
  gain(name) {
    return this.result ? this.result.method[name] : this.settings[name];
  }

  get hasStep() {
    return this.latest("time") !== this.latest("round");
  }

  get threshold() {
    return this.settings.tolerance * this.latest("scale");
  }

  /** What the verdict rests on, at each row of the trace. */
  get errors() {
    const { residual, disagreement, violation } = this.trace;
    return residual.map((value, row) => Math.max(value, disagreement[row], violation[row]));
  }

  /** Whether the last point is a verified equilibrium, and so can stand for z*. */
  get isVerified() {
    if (this.status === "converged") return this.playerRounds.length > 0;
    return ["completed", "holding"].includes(this.status) && this.errors.at(-1) <= this.threshold;
  }

  /** The rows to fit: the last two thirds since the last change of course, above rounding noise. */
  steadyRows() {
    const { round, scale } = this.trace;
    const errors = this.errors;
    const usable = [...round.keys()].filter(
      (row) => errors[row] > 1e-13 * Math.min(scale[row], 1e3) && errors[row] < Infinity);
    const change = this.events.findLast(({ kind }) => kind === "swap" || kind === "gains");
    const since = usable.filter((row) => round[row] >= (change?.round ?? 0));
    const rows = since.length >= 12 ? since : usable;
    const start = (2 * round[rows[0]] + round[rows.at(-1)]) / 3;
    return rows.filter((row) => round[row] >= start);
  }

  /** Least squares for error = C exp(-rate * column). Null where that describes the run badly. */
  fit(column) {
    const rows = this.steadyRows();
    const errors = this.errors;
    const xs = rows.map((row) => this.trace[column][row]);
    const ys = rows.map((row) => Math.log(errors[row]));
    const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
    const [meanX, meanY] = [mean(xs), mean(ys)];
    const covariance = mean(xs.map((x, k) => (x - meanX) * (ys[k] - meanY)));
    const slope = covariance / mean(xs.map((x) => (x - meanX) ** 2));
    const explained = (slope * covariance) / mean(ys.map((y) => (y - meanY) ** 2));
    if (rows.length < 5 || !(explained >= 0.9)) return null;
    return { rate: -slope, xs, ys: xs.map((x) => Math.exp(meanY + slope * (x - meanX))) };
  }
}

/** Calls each run by the settings in which it differs from the others, or else by its folder. */
function labelsOf(runs) {
  const traits = runs.map((run) => [
    run.settings.method,
    run.gain("alpha") ? `α = ${numberText(run.gain("alpha"), 4)}` : "",
    run.gain("step") ? `h = ${numberText(run.gain("step"), 4)}` : "",
    `balance ${run.settings.balance}`,
  ]);
  const differs = (k) => new Set(traits.map((trait) => trait[k]).filter(Boolean)).size > 1;
  const bySettings = traits.map((trait) => trait.filter((text, k) => text && differs(k)).join(", "));
  const graphs = new Set(runs.map((run) => JSON.stringify(run.topologies)));
  const areDistinct = (labels) => new Set(labels).size === runs.length && labels.every(Boolean);
  if (graphs.size === 1 && areDistinct(bySettings)) return bySettings;
  const names = runs.map((run) => run.name);
  return areDistinct(names) ? names : names.map((name, k) => `${k + 1}: ${name}`);
}
