// The figures of a run that is too large to draw player by player.

function histogramFigure({ name, low, high, counts }, index) {
  const width = (high - low) / counts.length;
  const edges = counts.flatMap((_, k) => [low + k * width, low + (k + 1) * width]);
  const outline = {
    xs: [low, ...edges, high], ys: [0, ...counts.flatMap((count) => [count, count]), 0],
    paint: paintOf(0, 1), name: "count", headingAt: (row) => `${name} ${numberText(outline.xs[row])}`,
  };
  const chart = { x: { label: name }, y: { label: "count" }, series: [outline], legend: [] };
  return {
    id: `distribution-${index + 1}`, title: `Distribution of ${name}s`,
    draw: (theme, zoom) => drawChart(chart, theme, zoom),
    caption: `Over all players, from ${numberText(low)} to ${numberText(high)}.`,
  };
}

function distributionFigures(run) {
  const varying = (run.result?.distributions ?? []).filter(({ low, high }) => high > low);
  return varying.filter(({ name }) => name !== "gain by deviating").map(histogramFigure);
}
