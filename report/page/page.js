// Puts the page together, and draws it again when the data or the reader's choices change.

const byId = (id) => document.getElementById(id);
const prefersDark = matchMedia("(prefers-color-scheme: dark)");

/** A grid of figures, which keep their zoom and their pointer from one drawing to the next. */
class Gallery {
  constructor(element, onPick, filePrefix = "") {
    Object.assign(this, { element, onPick, filePrefix, figures: new Map() });
  }

  show(contents, theme) {
    const elements = contents.map((content) => {
      if (!this.figures.has(content.id)) this.figures.set(content.id, new Figure(this.onPick));
      const figure = this.figures.get(content.id);
      figure.show({ ...content, id: this.filePrefix + content.id }, theme);
      return figure.element;
    });
    const shown = this.element.children;
    if (elements.length !== shown.length) this.element.replaceChildren(...elements);
  }
}

/** The figures and tables of one run. Among several it folds, and is drawn only when open. */
class RunSection {
  constructor(page, index, count) {
    this.element = byId("run").content.firstElementChild.cloneNode(true);
    this.gallery = new Gallery(this.part(".figures"), page.pick, count > 1 ? `run${index + 1}-` : "");
    this.part("summary").hidden = count === 1;
    this.element.open = count <= 3;
    this.element.ontoggle = () => this.isStale && page.draw();
  }

  part(selector) {
    return this.element.querySelector(selector);
  }

  show(run, view, peers, theme) {
    this.part("summary").replaceChildren(
      html("h2", {}, swatch(run.paint(theme)), run.label), html("span", {}, messageOf(run)));
    this.isStale = !this.element.open;
    if (this.isStale) return;
    this.gallery.show(figuresOf(run, view, peers), theme);
    this.part(".players").replaceChildren(playersTable(run, theme));
    const constraints = constraintsTable(run, view.focus);
    this.part(".constraints").replaceChildren(constraints ?? "");
    this.part(".constraints").parentElement.hidden = !constraints;
    this.part(".settings").replaceChildren(settingsTable(run));
    this.part(".events").replaceChildren(eventsTable(run));
  }
}

class Page {
  runs = [];
  sections = [];
  view = {
    axis: null, isLog: false, isWhole: false, focus: "", theme: "auto", topology: new Map(),
    change: (choices) => {
      Object.assign(this.view, choices);
      this.draw();
    },
  };
  pick = (name = "") => this.view.change({ focus: name === this.view.focus ? "" : name });
  overlays = new Gallery(byId("overlays"), this.pick);

  constructor() {
    const { change } = this.view;
    byId("axis").append(...Object.entries(X_AXES).map(([value, { name }]) => html("option", { value }, name)));
    byId("axis").onchange = ({ target }) => change({ axis: target.value });
    byId("log").onchange = ({ target }) => change({ isLog: target.checked });
    byId("whole").onchange = ({ target }) => change({ isWhole: target.checked });
    byId("focus").oninput = ({ target }) => change({ focus: target.value });
    byId("theme").onchange = ({ target }) => change({ theme: target.value });
    prefersDark.onchange = window.onafterprint = () => this.draw();
    window.onbeforeprint = () => this.draw("light");
  }

  show(runs) {
    const labels = labelsOf(runs);
    this.runs = runs.map((run, k) => Object.assign(run, { label: labels[k], paint: paintOf(k) }));
    if (!this.sections.length) {
      this.sections = runs.map((_, k) => new RunSection(this, k, runs.length));
      byId("sections").append(...this.sections.map(({ element }) => element));
      const names = new Set(runs.flatMap((run) => run.players.map(({ name }) => name)));
      fill(byId("names"), {}, [...names].map((value) => html("option", { value })));
      // The paper's t compares runs fairly only if a unit of it costs them the same rounds.
      const steps = new Set(runs.map((run) => run.hasStep && run.gain("step")));
      byId("axis").value = this.view.axis = steps.size === 1 && runs[0].hasStep ? "time" : "round";
    }
    this.draw();
  }

  draw(themeName = this.view.theme) {
    if (themeName === "auto") themeName = prefersDark.matches ? "dark" : "light";
    document.documentElement.dataset.theme = themeName;
    this.drawContent(THEMES[themeName]);
  }

  drawContent(theme) {
    const { runs, view } = this;
    if (!runs.length) return;
    const isAlone = runs.length === 1;
    document.title = `${isAlone ? `${runs[0].name}: ${runs[0].status}` : "Comparison"} – nashnet`;
    if (byId("focus").value !== view.focus) byId("focus").value = view.focus;
    byId("verdict").replaceChildren(...(isAlone ? verdictOf(runs[0]) : comparisonOf(runs, theme)));
    this.overlays.show(isAlone ? [] : overlaysOf(runs, view), theme);
    runs.forEach((run, k) => {
      const peers = runs.filter((peer) => peer.settings.method === run.settings.method);
      this.sections[k].show(run, view, peers, theme);
    });
  }
}

const page = new Page();
const embedded = JSON.parse(byId("runs").textContent);
if (embedded[0]?.varied) {
  showSweep(page, embedded);
} else if (embedded.length) {
  page.show(embedded.map((files) => new Run(files)));
} else {
  page.draw();
  followRun((run) => page.show([run]), (isSilent) => (byId("silence").hidden = !isSilent));
}
