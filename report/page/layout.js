// Where the nodes of a graph go. The same graph always gets the same picture.

/** Beyond these sizes, distances between all pairs would take seconds to find and to honour. */
const MAX_LAID_OUT = { nodes: 1500, arrows: 20000 };

function circleLayout(count) {
  return Array.from({ length: count }, (_, k) => {
    const angle = (2 * Math.PI * k) / count;
    return { x: Math.sin(angle), y: -Math.cos(angle) };
  });
}

/** Hops from `source` to every node, whichever way the arrows point; -1 where there is no path. */
function hopsFrom(source, neighbours) {
  const hops = new Int16Array(neighbours.length).fill(-1);
  hops[source] = 0;
  const queue = [source];
  for (const node of queue) {
    for (const next of neighbours[node]) {
      if (hops[next] >= 0) continue;
      hops[next] = hops[node] + 1;
      queue.push(next);
    }
  }
  return hops;
}

/** Moves random pairs towards a distance equal to their hops, in ever smaller steps. */
function stressLayout(count, arrows) {
  const neighbours = Array.from({ length: count }, () => []);
  for (const { from, to } of arrows) {
    neighbours[from].push(to);
    neighbours[to].push(from);
  }
  const hops = neighbours.map((_, source) => hopsFrom(source, neighbours));
  const widest = Math.max(1, ...hops.map((row) => extentOf(row)[1]));
  const points = circleLayout(count).map(({ x, y }) => ({ x: x * widest, y: y * widest }));
  let seed = 1;
  const randomNode = () => (seed = (seed * 48271) % 2147483647) % count;
  const moves = clamp(60 * count * count, 1e5, 6e6);
  const cooling = (0.02 / widest ** 2) ** (1 / moves);
  for (let move = 0, step = widest ** 2; move < moves; move++, step *= cooling) {
    const i = randomNode();
    const j = randomNode();
    const wanted = hops[i][j];
    if (wanted <= 0) continue;
    const dx = points[i].x - points[j].x;
    const dy = points[i].y - points[j].y;
    const length = Math.sqrt(dx * dx + dy * dy) || 1;
    const pull = (Math.min(1, step / (wanted * wanted)) * (length - wanted)) / (2 * length);
    points[i].x -= pull * dx;
    points[i].y -= pull * dy;
    points[j].x += pull * dx;
    points[j].y += pull * dy;
  }
  return points;
}

/** Turns the picture so that it is wider than it is tall. */
function alignedToAxis(points) {
  const sum = (valueOf) => points.reduce((total, point) => total + valueOf(point), 0);
  const [cx, cy] = [sum(({ x }) => x) / points.length, sum(({ y }) => y) / points.length];
  const angle = Math.atan2(2 * sum(({ x, y }) => (x - cx) * (y - cy)),
                           sum(({ x, y }) => (x - cx) ** 2 - (y - cy) ** 2)) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return points.map(({ x, y }) => ({ x: x * cos + y * sin, y: y * cos - x * sin }));
}

const layouts = new Map();

/** Few players sit on a circle in their order, where labels have room. */
function layoutOf(count, arrows) {
  const isHuge = count > MAX_LAID_OUT.nodes || arrows.length > MAX_LAID_OUT.arrows;
  if (count <= MAX_LABELLED || isHuge) return circleLayout(count);
  const key = `${count} ${arrows.map(({ from, to }) => `${from}>${to}`)}`;
  if (!layouts.has(key)) layouts.set(key, alignedToAxis(stressLayout(count, arrows)));
  return layouts.get(key);
}
