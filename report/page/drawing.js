// Elements, colours, numbers and labels. Text only ever enters the page as text nodes.

/** Every figure is drawn at this size; its 14-unit type is about 7 pt in a column of 88 mm. */
const FIGURE = { width: 500, height: 350, type: 14 };
const SANS = "Helvetica, Arial, 'Liberation Sans', sans-serif";
const SERIF = "'Times New Roman', Times, 'Liberation Serif', serif";

// The first seven colours follow Okabe and Ito's set for colour-blind readers; the ramps follow
// viridis, without the end that would vanish into the background.
const THEMES = {
  light: {
    paper: "#ffffff", ink: "#1a1d21", muted: "#667079", grid: "#e6e9ec",
    colours: ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00",
              "#56b4e9", "#30343a", "#7b4fb8", "#8c5a2b", "#8f9a1b"],
    ramp: [[68, 1, 84], [62, 74, 137], [38, 130, 142], [53, 183, 121], [189, 210, 38]],
  },
  dark: {
    paper: "#1a1e23", ink: "#e6e9ec", muted: "#98a2ac", grid: "#2c323a",
    colours: ["#3d9be0", "#f47b33", "#22c197", "#e493c0", "#f2c043",
              "#9bdcff", "#d5d9de", "#a988e6", "#c08b57", "#b4c43f"],
    ramp: [[150, 100, 215], [80, 130, 215], [40, 175, 170], [110, 206, 88], [253, 231, 37]],
  },
};
const MAX_COLOURS = THEMES.light.colours.length;

// A paint is a function from a theme to a colour, so that one figure can be drawn in either.
const INK = (theme) => theme.ink;
const MUTED = (theme) => theme.muted;

/** The paint of one of `count` things: a colour of its own, or among many its place on a ramp. */
function paintOf(index, count = MAX_COLOURS) {
  if (count <= MAX_COLOURS) return (theme) => theme.colours[index];
  return ({ ramp }) => {
    const place = (index / (count - 1)) * (ramp.length - 1);
    const stop = Math.min(Math.floor(place), ramp.length - 2);
    const mix = (from, k) => Math.round(from + (place - stop) * (ramp[stop + 1][k] - from));
    return `rgb(${ramp[stop].map(mix)})`;
  };
}

const tidy = (coordinate) => Math.round(coordinate * 100) / 100;

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined) continue;
    element.setAttribute(name, typeof value === "number" ? tidy(value) : value);
  }
  for (const child of children.flat()) if (child) element.append(child);
  return element;
}

const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const withMinus = (digits) => digits.replaceAll("-", "−");

/** The least and the greatest finite value; [Infinity, -Infinity] if there is none. */
function extentOf(values, extent = [Infinity, -Infinity]) {
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    if (value < extent[0]) extent[0] = value;
    if (value > extent[1]) extent[1] = value;
  }
  return extent;
}

/** The index of the least of `count` values, or -1 if none is finite. */
function leastBy(count, valueAt) {
  let best = -1;
  for (let index = 0, least = Infinity; index < count; index++) {
    const value = valueAt(index);
    if (value < least) [best, least] = [index, value];
  }
  return best;
}

function numberText(value, digits = 6) {
  if (typeof value !== "number" || Number.isNaN(value)) return "–";
  const size = Math.abs(value);
  if (size === Infinity) return value > 0 ? "∞" : "−∞";
  const rounded = Number(value.toPrecision(digits));
  const isPlain = size === 0 || (size >= 1e-3 && size < 1e7);
  return withMinus(isPlain ? String(rounded) : rounded.toExponential().replace("+", ""));
}

const countText = (count) => (Number.isFinite(count) ? count.toLocaleString("en-US") : "–");

/** Spells out control characters, which an SVG file may not hold. */
const printable = (text) =>
  text.replace(/[\0-\x1f\x7f-\x9f\ufffe\uffff]/g,
               (letter) => "\\x" + letter.charCodeAt(0).toString(16).padStart(2, "0"));

function shortened(text, most) {
  const letters = [...text];
  return letters.length > most ? letters.slice(0, most - 1).join("") + "…" : text;
}

// A label is a string, or a list of strings and of the pieces that math() makes.

/** Typesets our own formulas, never a user's text: italic letters, _{below} and ^{above}. */
function math(source) {
  const pieces = [];
  for (const [, mark, braced, single] of source.matchAll(/([_^]?)(?:\{(.*?)\}|(.))/g)) {
    const rise = { "^": 0.4, _: -0.25 }[mark] ?? 0;
    for (const [text] of (braced ?? single).matchAll(/\p{L}+|\P{L}+/gu)) {
      pieces.push({ text: withMinus(text), rise, font: SERIF, italic: /\p{L}/u.test(text) });
    }
  }
  return pieces;
}

const powerOfTen = (power) => ["10", { text: withMinus(String(power)), rise: 0.42 }];

function piecesOf(label, size) {
  return [label].flat(Infinity).map((part) => {
    const piece = { rise: 0, font: SANS, ...(typeof part === "string" ? { text: part } : part) };
    return { ...piece, size: size * (piece.font === SERIF ? 1.15 : 1) * (piece.rise ? 0.72 : 1) };
  });
}

const ruler = document.createElement("canvas").getContext("2d");

function pieceWidth({ text, size, font, italic }) {
  ruler.font = `${italic ? "italic " : ""}${size}px ${font}`;
  return ruler.measureText(text).width;
}

const labelWidth = (label, size) =>
  piecesOf(label, size).reduce((width, piece) => width + pieceWidth(piece), 0);

/** Shifts by dy, since not every reader of SVG knows baseline-shift. */
function svgLabel(label, size, attributes) {
  const text = svg("text", { "font-size": size, ...attributes });
  if (typeof label === "string") return fill(text, {}, [label]);
  let previous = { rise: 0 };
  for (const piece of piecesOf(label, size)) {
    const isStacked = previous.rise < 0 && piece.rise > 0;
    text.append(svg("tspan", {
      dx: isStacked ? -0.7 * pieceWidth(previous) : undefined,
      dy: (previous.rise - piece.rise) * size || undefined,
      "font-size": piece.size,
      "font-family": piece.font === SERIF ? SERIF : undefined,
      "font-style": piece.italic ? "italic" : undefined,
    }, piece.text));
    previous = piece;
  }
  return text;
}
