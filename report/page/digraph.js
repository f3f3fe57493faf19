// The picture of who hears whom. A node's area grows with its xi.

/** Up to this many players, each node carries its name and its xi. */
const MAX_LABELLED = 12;
const MAX_ARROWS = 5000;

/** Scales the layout into `box`, and sizes the nodes. */
function placeNodes(players, xi, points, box) {
  const [across, down] = [extentOf(points.map(({ x }) => x)), extentOf(points.map(({ y }) => y))];
  const scaleOf = (room, [low, high]) => room / Math.max(high - low, 1e-6);
  const scaleY = Math.min(scaleOf(box.height, down), scaleOf(box.width, across));
  const scaleX = Math.min(scaleOf(box.width, across), 1.4 * scaleY);
  const largest = clamp(95 / Math.sqrt(players.length), 2, 19);
  const least = players.length <= MAX_LABELLED ? 9 : largest / 3;
  const most = extentOf(xi)[1];
  return players.map((player, k) => ({
    player,
    xi: xi[k],
    x: box.x + (points[k].x - (across[0] + across[1]) / 2) * scaleX,
    y: box.y + (points[k].y - (down[0] + down[1]) / 2) * scaleY,
    radius: Math.max(least, largest * (Math.sqrt(xi[k] / most) || 0.7)),
  }));
}

/** The shaft and the head of an arrow, as paths. It bends aside if another comes back. */
function arrowPaths(from, to, isMutual, head) {
  const bend = isMutual ? 0.1 : 0;
  const via = { x: (from.x + to.x) / 2 + bend * (to.y - from.y),
                y: (from.y + to.y) / 2 - bend * (to.x - from.x) };
  const besideNode = (node, gap, aside = 0) => {
    const length = Math.hypot(via.x - node.x, via.y - node.y) || 1;
    const [dx, dy] = [(via.x - node.x) / length, (via.y - node.y) / length];
    const reach = node.radius + gap;
    return `${tidy(node.x + reach * dx - aside * dy)} ${tidy(node.y + reach * dy + aside * dx)}`;
  };
  return {
    shaft: `M${besideNode(from, 0)}Q${tidy(via.x)} ${tidy(via.y)} ${besideNode(to, head)}`,
    head: `M${besideNode(to, 0.5)}L${besideNode(to, head, 0.33 * head)}L${besideNode(to, head, -0.33 * head)}z`,
  };
}

function drawArrows(arrows, nodes, { colour, width, opacity }) {
  const pairs = new Set(arrows.map(({ from, to }) => from * nodes.length + to));
  const paths = arrows.map(({ from, to }) => arrowPaths(
    nodes[from], nodes[to], pairs.has(to * nodes.length + from), 2 + 6.5 * width));
  const joined = (part) => paths.map((path) => path[part]).join("");
  return svg("g", { class: "arrows", opacity },
    svg("path", { d: joined("shaft"), stroke: colour, "stroke-width": width, fill: "none" }),
    svg("path", { d: joined("head"), fill: colour }));
}

const drawNode = ({ x, y, radius, player }, theme) => svg("circle", {
  class: "node", cx: x, cy: y, r: radius, fill: player.paint(theme), stroke: theme.paper,
  "stroke-width": Math.min(1, radius / 4),
});

/** Short names go inside their nodes; long ones, and xi, on the side away from the centre. */
function drawNodeLabels(nodes, centre, theme) {
  const fitInside = nodes.every(({ player }) => [...player.name].length <= 2);
  return nodes.flatMap(({ x, y, radius, xi, player }) => {
    const name = shortened(player.name, 12);
    const lines = [!fitInside && name, xi > 0 && [math(`ξ_{${player.index + 1}}`), ` = ${numberText(xi, 3)}`]]
      .filter(Boolean);
    const angle = Math.atan2(y - centre.y, x - centre.x);
    const side = Math.abs(Math.cos(angle)) < 0.2 ? 0 : Math.sign(Math.cos(angle));
    const middle = y + Math.sin(angle) * (radius + 3 + 8 * lines.length);
    const outside = lines.map((line, k) => svgLabel(line, TICK_TYPE, {
      x: x + Math.cos(angle) * (radius + 5), y: middle + 4.5 + 16 * (k - (lines.length - 1) / 2),
      fill: theme.ink, "text-anchor": ["end", "middle", "start"][side + 1],
    }));
    const inside = fitInside && svgLabel(name, TICK_TYPE, {
      x, y: y + 4.6, fill: theme.paper, "font-weight": "bold", "text-anchor": "middle",
    });
    return [inside, ...outside];
  });
}

/** A player's own arrows, over the rest: those that it hears and those that hear it. */
function drawNeighbourhood(node, nodes, arrows, theme) {
  const index = node.player.index;
  const own = (end, paint) => drawArrows(arrows.filter((arrow) => arrow[end] === index), nodes,
                                         { colour: paint(theme), width: 1.3 });
  const ring = svg("circle", {
    cx: node.x, cy: node.y, r: node.radius + 1, fill: "none", stroke: theme.ink, "stroke-width": 1.5,
  });
  return [own("to", paintOf(0)), own("from", paintOf(1)), ring];
}

function probeDigraph(nodes, arrows, theme, px, py) {
  const gapTo = ({ x, y, radius }) => Math.hypot(x - px, y - py) - radius;
  const node = nodes[leastBy(nodes.length, (k) => gapTo(nodes[k]))];
  if (gapTo(node) > 12) return null;
  const namesAt = (end, other) => {
    const own = arrows.filter((arrow) => arrow[end] === node.player.index);
    const names = own.slice(0, 8).map((arrow) => shortened(nodes[arrow[other]].player.name, 20) +
      (arrow.weight === 1 ? "" : ` (weight ${numberText(arrow.weight, 3)})`));
    return names.join(", ") + (own.length > names.length ? `, … ${own.length} in all` : "");
  };
  return {
    player: node.player.name,
    heading: `Player ${node.player.name}`,
    rows: [{ name: "ξ", value: numberText(node.xi) },
           { name: "hears", value: namesAt("to", "from"), colour: paintOf(0)(theme) },
           { name: "heard by", value: namesAt("from", "to"), colour: paintOf(1)(theme) }],
    notes: [],
    shapes: drawNeighbourhood(node, nodes, arrows, theme),
  };
}

function drawDigraph({ players, topology, footnote, legend, focus }, theme) {
  const arrows = topology.arrows.map(([from, to, weight]) => ({ from: from - 1, to: to - 1, weight }));
  const isLabelled = players.length <= MAX_LABELLED;
  const key = drawLegend(isLabelled ? [] : legend, 62, FIGURE.width - 4, theme);
  const [top, bottom] = [isLabelled ? 0 : key.bottom, FIGURE.height - (footnote ? 18 : 0)];
  const box = { x: FIGURE.width / 2, y: (top + bottom) / 2,
                width: FIGURE.width - (isLabelled ? 220 : 44),
                height: bottom - top - (isLabelled ? 108 : 32) };
  const xi = players.map((_, k) => topology.xi?.[k] ?? NaN);
  const nodes = placeNodes(players, xi, layoutOf(players.length, arrows), box);

  const stride = Math.ceil(arrows.length / MAX_ARROWS);
  const shown = arrows.filter((_, k) => k % stride === 0);
  const width = clamp(7 / Math.sqrt(shown.length), 0.25, 1.2);
  const focused = nodes.find(({ player }) => player.name === focus);
  return {
    shapes: [
      drawArrows(shown, nodes, { colour: theme.muted, width, opacity: clamp(1.5 * width, 0.45, 1) }),
      svg("g", {}, nodes.map((node) => drawNode(node, theme))),
      isLabelled && svg("g", {}, drawNodeLabels(nodes, box, theme)),
      focused && svg("g", {}, drawNeighbourhood(focused, nodes, arrows, theme)),
      key.group,
      footnote && svgLabel(shortened(footnote, 80), TICK_TYPE - 1, {
        x: box.x, y: FIGURE.height - 6, fill: theme.muted, "text-anchor": "middle",
      }),
    ],
    probe: (px, py) => probeDigraph(nodes, arrows, theme, px, py),
  };
}
