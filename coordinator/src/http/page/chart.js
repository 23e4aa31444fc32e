// The best cut or halo against generations, above the bound that no partition can beat.

import { svg } from "./dom.js";
import { number } from "./words.js";

const [HEIGHT, LEAST_WIDTH] = [170, 200];
const [TOP, BOTTOM, RIGHT] = [22, 22, 14];
const DIGIT_WIDTH = 7;

/** Where the pointer is, so that its reading outlasts a redrawing. */
let pointerX = null;

/** A whole step of 1, 2 or 5 times a power of ten, that cuts `span` into at most `count`. */
function roundStep(span, count) {
  const least = Math.max(1, span / count);
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= least);
}

function multiples(step, low, high) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, n) => (first + n) * step);
}

/** `points` are [generation, value], oldest first, and there is at least one. `noun` names the value. */
export function drawChart(parent, points, bound, noun) {
  const width = Math.max(LEAST_WIDTH, parent.clientWidth);
  const cuts = points.map(([, cut]) => cut);
  const [least, most] = [Math.min(bound, ...cuts), Math.max(bound, ...cuts)];
  const margin = Math.max(1, (most - least) / 12);
  const [low, high] = [Math.max(0, least - margin), most + margin];
  const [first, last] = [points[0], points.at(-1)];
  const end = Math.max(1, last[0]);
  const left = 10 + DIGIT_WIDTH * number(Math.ceil(high)).length;
  const x = (generation) => left + (generation / end) * (width - left - RIGHT);
  const y = (cut) => TOP + ((high - cut) / (high - low)) * (HEIGHT - TOP - BOTTOM);
  const across = (cut, kind) =>
    svg("line", { class: kind, x1: left, x2: x(end), y1: y(cut), y2: y(cut) });

  const label = `The ${noun} went from ${number(first[1])} to ${number(last[1])} by generation ` +
    `${number(last[0])}. The lower bound is ${number(bound)}.`;
  const chart = svg("svg", { height: HEIGHT, role: "img", "aria-label": label });
  for (const cut of multiples(roundStep(high - low, 5), low, high)) {
    const place = { x: left - 8, y: y(cut) + 4, "text-anchor": "end" };
    chart.append(across(cut, "rule"), svg("text", place, number(cut)));
  }
  for (const generation of multiples(roundStep(end, width / 90), 0, end)) {
    const anchor = x(generation) > width - 30 && end > 999 ? "end" : "middle";
    const place = { x: x(generation), y: HEIGHT - 4, "text-anchor": anchor };
    chart.append(svg("text", place, number(generation)));
  }
  const steps = points.map(([generation, cut]) => `H${x(generation)}V${y(cut)}`).join("");
  // A lone point would have no line.
  const start = x(points.length > 1 ? first[0] : 0);
  const line = `M${start} ${y(first[1])}${steps}`;
  const reading = svg("g");
  chart.append(
    svg("path", { class: "gap", d: `${line}V${y(bound)}H${start}Z` }),
    across(bound, "bound"),
    svg("path", { class: "cut", d: line }),
    reading,
  );

  function read() {
    const distance = ([generation]) => Math.abs(x(generation) - (pointerX ?? width));
    const [generation, cut] = points.reduce((a, b) => (distance(b) < distance(a) ? b : a));
    const [cx, cy] = [x(generation), y(cut)];
    const anchor = cx > width * 0.6 ? "end" : cx < width * 0.4 ? "start" : "middle";
    const place = { class: "reading", x: cx, y: cy - 10, "text-anchor": anchor };
    reading.replaceChildren(
      svg("circle", { cx, cy, r: 4.5 }),
      svg("text", place, `${number(cut)} at generation ${number(generation)}`),
    );
  }
  parent.onpointermove = parent.onpointerleave = (event) => {
    const offset = event.clientX - parent.getBoundingClientRect().left;
    pointerX = event.type === "pointerleave" ? null : offset;
    read();
  };
  read();
  parent.replaceChildren(chart);
}
