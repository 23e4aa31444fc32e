// The running, queued and finished jobs.

import { find, html, list, put, showState } from "./dom.js";
import { showPicture } from "./pictures.js";
import { goalOf, keyOf, nameOf, number, sizeOf, stateOf } from "./words.js";

export function showLists(cluster, chosen) {
  const sections = [
    ["#running", cluster.running, cluster.running_jobs, "No job is running."],
    ["#queued", cluster.queued, cluster.queued_jobs, "No job is waiting for its turn."],
    ["#ended", cluster.ended, null, "No job has finished."],
  ];
  for (const [selector, jobs, total, ifEmpty] of sections) {
    const section = find(selector);
    list(find(".jobs", section), jobs, keyOf, createRow, (row, job) => {
      find("a", row).setAttribute("aria-current", job.job === chosen);
      showState(find(".state", row), stateOf(job));
      const { noun, best } = goalOf(job);
      put(find(".figure", row), best == null ? "" : `${noun} ${number(best)}`);
      showPicture(find(".thumbnail", row), job, "thumbnail.png");
    });
    if (total != null) put(find(".count", section), total ? number(total) : "");
    const more = total > jobs.length ? `The first ${number(jobs.length)} are listed.` : "";
    put(find(".note", section), jobs.length === 0 ? ifEmpty : more);
  }
}

function createRow(job) {
  const name = [html("span", { class: "faint" }, `#${job.job} `), html("bdi", {}, nameOf(job))];
  const link = html(
    "a",
    { href: `#job=${job.job}`, title: job.name },
    html("span", { class: "thumbnail", "aria-hidden": true }),
    html("span", { class: "name" }, ...name),
    html("span", { class: "state" }),
    html("span", { class: "size" }, sizeOf(job)),
    html("span", { class: "figure" }),
  );
  return html("li", {}, link);
}
