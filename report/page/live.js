// Follows a run through its monitor, asking only for the bytes that are new.

const GROWING_FILES = ["trace.csv", "players.csv", "events.jsonl", "topologies.jsonl"];
/** The monitor sends a file in pieces of this size. */
const LARGEST_PIECE = 1 << 19;
const POLL_MILLISECONDS = 500;

async function fetched(path) {
  const response = await fetch(path, { signal: AbortSignal.timeout(10_000) });
  if (!response.ok) throw new Error(`${path}: ${response.status}`);
  return response;
}

class RemoteFile {
  constructor(name) {
    Object.assign(this, { name, text: "", bytes: 0, decoder: new TextDecoder() });
  }

  async catchUp() {
    for (let piece; !piece || piece.byteLength === LARGEST_PIECE; ) {
      piece = await (await fetched(`files/${this.name}?from=${this.bytes}`)).arrayBuffer();
      this.bytes += piece.byteLength;
      this.text += this.decoder.decode(piece, { stream: true });
    }
  }
}

class RemoteRun {
  async catchUp() {
    const live = await (await fetched("status")).json();
    // A resumed run has cut its files back to the checkpoint.
    if (live.started !== this.started) {
      const names = ["run.json", ...GROWING_FILES, "result.json"];
      this.files = new Map(names.map((name) => [name, new RemoteFile(name)]));
      await this.files.get("run.json").catchUp();
      this.started = live.started;
    }
    // Once the run is over, the monitor stays only until result.json has been fetched.
    this.isOver = live.message !== undefined;
    for (const name of [...GROWING_FILES, ...(this.isOver ? ["result.json"] : [])]) {
      await this.files.get(name).catchUp();
    }
    this.live = live;
  }

  read() {
    const texts = [...this.files].map(([name, file]) => [name, file.text]);
    return new Run({ name: this.live.run, ...Object.fromEntries(texts) }, this.live);
  }
}

/** Calls `show` with the run as it goes, until it ends. */
async function followRun(show, showSilence) {
  const remote = new RemoteRun();
  for (let pauseUntil = 0; ; await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS))) {
    const isAnswering = await remote.catchUp().then(() => true, () => false);
    showSilence(!isAnswering);
    const start = performance.now();
    if (!isAnswering || (start < pauseUntil && !remote.isOver)) continue;
    show(remote.read());
    if (remote.isOver) return;
    // The browser may share its processors with the players, so it mostly pauses.
    pauseUntil = start + Math.min(20 * (performance.now() - start), 10_000);
  }
}
