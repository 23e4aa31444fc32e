// Numbers, times and jobs, in words.

const GROUPED = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });

export const number = (value) => (value == null ? "–" : GROUPED.format(value));

export const plural = (count, noun) => (count === 1 ? noun : `${noun}s`);

export function duration(seconds) {
  if (seconds < 10) return `${seconds.toFixed(1)} s`;
  const [whole, minutes] = [Math.floor(seconds), Math.floor(seconds / 60)];
  if (minutes === 0) return `${whole} s`;
  if (minutes < 60) return `${minutes} min ${whole % 60} s`;
  return `${number(Math.floor(minutes / 60))} h ${minutes % 60} min`;
}

export function moment(unixMs) {
  const date = new Date(unixMs);
  const today = date.toDateString() === new Date().toDateString();
  return date.toLocaleString([], { timeStyle: "short", dateStyle: today ? undefined : "medium" });
}

export const nameOf = (job) => job.name || "Unnamed";

export function sizeOf(job) {
  const sides = [job.layers, job.rows, job.cols].filter(Boolean).map(number);
  return `${sides.join(" × ")}, ${number(job.parts)} ${plural(job.parts, "part")}`;
}

/** The figure that a job minimises. */
export function goalOf(job) {
  const [noun, title, best, bound, saved, history] = job.objective === "halo"
    ? ["halo", "Halo cells", job.halo_cells, job.halo_lower_bound, job.saved_halo_cells, job.halo_history]
    : ["cut", "Edge cut", job.edge_cut, job.cut_lower_bound, job.saved_edge_cut, job.history];
  return { noun, title, best, bound, saved, history };
}

/** The settings that change what is counted or allowed. */
export function rulesOf(job) {
  const { stencil, halo_width: width, fold, imbalance, layout, block } = job.settings ?? {};
  const { inactive_cost: cost, min_size: side } = job.settings ?? {};
  return [
    layout && `${layout} layout`,
    block && `blocks of ${[block.layers, block.rows, block.cols].filter(Boolean).map(number).join(" × ")}`,
    side && `sides of ${number(side)} or more`,
    cost && `an inactive cell costs ${cost}`,
    (stencil || width) && `${stencil ?? "star"} stencil, ${width ?? 1} deep`,
    fold && `folded at the ${fold} row`,
    imbalance && `up to ${number(imbalance)} % imbalance`,
  ];
}

export function nodesOf(job) {
  const perNode = job.settings?.per_node;
  if (!perNode) return "";
  const nodes = Math.ceil(job.parts / perNode);
  return `${number(nodes)} ${plural(nodes, "node")} of ${number(perNode)}`;
}

/** Numbers start again with a new state directory, so a number alone may not name a job. */
export const keyOf = (job) => `${job.job}-${job.submitted_unix_ms}`;

export const stateOf = (job) => (job.state === "running" && !job.workers ? "waiting" : job.state);

export const sentence = (text) => `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;
