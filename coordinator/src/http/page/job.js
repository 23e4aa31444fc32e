// The chosen job: its picture, figures, chart and downloads.

import { drawChart } from "./chart.js";
import { find, html, put, showState } from "./dom.js";
import { showPicture } from "./pictures.js";
import {
  duration, goalOf, moment, nameOf, nodesOf, number, rulesOf, sentence, sizeOf, stateOf,
} from "./words.js";

const FORMATS = {
  npy: "Labels for numpy",
  nc: "Labels in NetCDF, with the input's coordinates",
  tif: "Labels in a GeoTIFF",
  asc: "Labels in an ESRI ASCII grid",
  csv: "Labels between commas",
  raw: "Labels as little-endian int32",
  nii: "Labels in NIfTI",
  vti: "Labels for ParaView",
  part: "A METIS partition",
  labelList: "An OpenFOAM decomposition",
  json: "The halo plan",
  png: "The picture",
  svg: "The picture in outlines",
};

const FLAT_FORMATS = ["asc", "csv"];
const VOLUME_FORMATS = ["raw", "nii", "vti"];

const RECTANGLES = {
  "boxes.csv": "The rectangles and their ranks, between commas",
  "boxes.json": "The rectangles and their ranks, in JSON",
};

export function showJob(job, cluster) {
  const state = stateOf(job);
  put(find("#job-number"), `#${job.job}`);
  put(find("#job-name"), nameOf(job));
  put(find("#job-about"), about(job));
  showState(find("#job-state"), state);
  find("#job-progress").hidden = job.state !== "running" || job.fraction_done == null;
  find("#job-progress").value = job.fraction_done ?? 0;
  showNotice(find("#job-notice"), notice(job, state, cluster), state === "failed");
  showPartition(job, state);

  find("#figures").hidden = job.edge_cut == null;
  const figure = ([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value));
  put(find("#figures"), ...figures(job).map(figure));

  // The answer may be better than the last generation's best, or come before any generation.
  const { noun, title, best, bound, history } = goalOf(job);
  const points = job.report ? [...history, [job.generation, best]] : history;
  const distinct = points.filter(([generation], place) => generation !== points[place + 1]?.[0]);
  find("#history").hidden = distinct.length === 0;
  put(find("#history-title"), `${title} by generation`);
  if (distinct.length > 0) drawChart(find("#chart"), distinct, bound, noun);
}

function about(job) {
  const when = job.ended_unix_ms
    ? `ended ${moment(job.ended_unix_ms)}`
    : `submitted ${moment(job.submitted_unix_ms)}`;
  const search = job.method && `${job.method} method, ${job.effort} effort`;
  return [sizeOf(job), nodesOf(job), ...rulesOf(job), search, when].filter(Boolean).join(" · ");
}

/** A headline and its explanation, if the job needs them. */
function notice(job, state, cluster) {
  if (state === "failed") return ["This job failed.", sentence(job.message)];
  if (state === "cancelled") {
    return ["Cancelled.", job.report ? "This is its best partition until then." : "It has no partition."];
  }
  if (state === "queued") {
    const place = cluster.queued.findIndex((other) => other.job === job.job);
    const where = place < 0 ? "In the queue." : `Number ${place + 1} in the queue.`;
    return [where, "It starts when the running jobs leave room."];
  }
  if (state === "waiting") {
    const command = html("code", {}, "perix worker");
    return ["Waiting for workers.", "The job goes on as soon as one joins. Start one with ", command, "."];
  }
  return job.message ? ["Held up.", sentence(job.message)] : [];
}

function showNotice(node, [headline, ...explanation], isBad) {
  node.hidden = !headline;
  node.classList.toggle("bad", isBad);
  put(node, html("b", {}, headline ?? ""), " ", ...explanation);
}

function showPartition(job, state) {
  const [frame, caption] = [find("#picture"), find("#picture-caption")];
  const isSaved = job.saved_edge_cut != null;
  find("#job-figure").hidden = !isSaved && state !== "running";
  showPicture(frame, job, "picture.png", () => {
    const what = job.report ? "The result" : "The best partition at the last checkpoint";
    const { noun, saved } = goalOf(job);
    put(caption, `${what}${job.layers ? " in slices" : ""}, with a ${noun} of ${number(saved)}`);
    frame.href = `jobs/${job.job}/picture.png`;
  });
  if (!frame.firstChild) {
    put(caption, isSaved ? "Drawing the partition…" : "Searching for a first partition…");
    frame.removeAttribute("href");
  }

  find("#download").hidden = !isSaved;
  put(find("#download-title"), job.report ? "Download the result" : "Download the best so far");
  const link = ([extension, title]) =>
    html("a", { href: `jobs/${job.job}/result.${extension}`, download: "", title }, `.${extension}`);
  const suits = ([extension]) => !(job.layers ? FLAT_FORMATS : VOLUME_FORMATS).includes(extension);
  const hasRectangles = job.settings?.layout || job.settings?.block;
  const formats = { ...FORMATS, ...(hasRectangles && RECTANGLES) };
  put(find("#formats"), ...Object.entries(formats).filter(suits).map(link));
}

function figures({ report, ...job }) {
  const { noun, title, best, bound } = goalOf(job);
  const percent = (value) => (value == null ? null : `${value.toFixed(2)} %`);
  const gap = report?.optimal ? "Optimal" : (percent(job.gap_percent) ?? "–");
  const always = [
    [title, number(best)],
    [`Lower bound on the ${noun}`, number(bound)],
    noun === "halo"
      ? ["Edge cut", number(job.edge_cut)]
      : [job.layers ? "Surface's gap" : "Perimeter's gap", gap],
    ["Generations", number(job.generation)],
    ["Search time", duration(job.seconds)],
    ...workAndSpan(job),
  ];
  if (!report) return always;
  // A job lacks some of these if it has no nodes, or ended under an older release.
  const counts = [
    ["Active cells", report.cells],
    ["Lightest load", report.min_load],
    ["Heaviest load", report.max_load],
    ["Imbalance", report.imbalance_percent, percent],
    ["Pieces", report.pieces],
    ["Halo cells", noun === "halo" ? null : report.halo_cells],
    ["Halo between nodes", report.node_halo_cells],
    ["Most that a part receives", report.max_part_halo],
    ["Messages", report.messages],
  ].filter(([, value]) => value != null);
  return [...always, ...counts.map(([name, value, format = number]) => [name, format(value)])];
}

/** A job that ended before these were measured has none. */
function workAndSpan({ work_seconds: work, span_seconds: span }) {
  if (!(span > 0)) return [];
  return [
    ["Work (CPU time)", duration(work)],
    ["Span", duration(span)],
    ["Threads it can use", number(Math.round((10 * work) / span) / 10)],
  ];
}
