// Asks the coordinator each second, and shows what it says or that it is silent.

import { find, html, put, showState } from "./dom.js";
import { showJob } from "./job.js";
import { showLists } from "./lists.js";
import { moment, nameOf, number, plural } from "./words.js";
import { showWorkers } from "./workers.js";

const INTERVAL_MS = 1000;
const PATIENCE_MS = 10000;

/** The last answers: the cluster, the chosen job's number, that job or null, and the time. */
let latest = null;
/** For each step back through the finished jobs, the number that its page is below. */
const pages = [];
/** Only the newest update may show its answers and plan the next. */
let newestUpdate = 0;
let timer;

class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

async function ask(path) {
  // A password in the page's address would make `fetch` refuse a relative one.
  const url = new URL(path, location.origin + location.pathname);
  const response = await fetch(url, { signal: AbortSignal.timeout(PATIENCE_MS) });
  if (!response.ok) throw new Refusal(response.status, await response.text());
  return response.json();
}

async function askForJob(number) {
  try {
    return await ask(`api/jobs/${number}`);
  } catch (error) {
    if (error.status === 404) return null;
    // One damaged job should not hide the others.
    if (error.status === 500) return { job: number, trouble: error.message };
    throw error;
  }
}

/** The job in the address, or else the one shown while it runs, or else the newest. */
function choose(cluster) {
  const named = location.hash.match(/^#job=(\d{1,15})$/);
  if (named) return Number(named[1]);
  const shown = latest?.job;
  const running = cluster.running.find((job) => job.job === shown?.job) ?? cluster.running.at(-1);
  return (running ?? (pages.length ? shown : null) ?? cluster.ended[0] ?? cluster.queued[0])?.job;
}

async function update() {
  clearTimeout(timer);
  const mine = ++newestUpdate;
  try {
    const cluster = await ask(pages.length ? `api/status?before=${pages.at(-1)}` : "api/status");
    const chosen = choose(cluster);
    const job = chosen == null ? null : await askForJob(chosen);
    if (mine !== newestUpdate) return;
    latest = { cluster, chosen, job, time: Date.now() };
  } catch (error) {
    if (mine !== newestUpdate) return;
    showTrouble(error);
    // Asking again would open the browser's password prompt each second.
    if (error.status !== 401) planUpdate();
    return;
  }
  planUpdate();
  showTrouble(null);
  show();
}

function planUpdate() {
  if (!document.hidden) timer = setTimeout(update, INTERVAL_MS);
}

function showTrouble(error) {
  document.body.classList.toggle("stale", Boolean(error));
  showState(find("#link"), error ? "disconnected" : "live");
  find("#trouble").hidden = !error;
  if (!error) return;
  const [headline, cause] = error instanceof Refusal
    ? ["The coordinator refused.", error.message]
    : ["Cannot reach the coordinator.", "The page keeps trying."];
  const since = latest ? ` What is shown is from ${moment(latest.time)}.` : "";
  put(find("#trouble"), html("b", {}, headline), ` ${cause.trim()}${since}`);
  document.title = "Disconnected · Perix";
}

function showTotals({ workers, running_jobs, queued_jobs }) {
  const sum = (key) => number(workers.reduce((total, worker) => total + worker[key], 0));
  const totals = [
    [number(workers.length), plural(workers.length, "worker")],
    [`${sum("running")} / ${sum("threads")}`, "threads busy"],
    [number(running_jobs), "running"],
    [number(queued_jobs), "queued"],
  ];
  const total = ([value, what]) => html("span", {}, html("b", {}, value), ` ${what}`);
  put(find("#totals"), ...totals.map(total));
}

function show() {
  if (!latest) return;
  const { cluster, chosen, job } = latest;
  const hasJob = Boolean(job && !job.trouble);
  find("main").hidden = false;
  put(find("#version"), cluster.version);
  showTotals(cluster);

  find("#job").hidden = !hasJob;
  find("#nothing").hidden = hasJob;
  find("#first-job").hidden = chosen != null;
  find("#lost-job").hidden = chosen == null || job != null;
  const absence = chosen == null ? "No jobs yet" : `There is no job ${chosen}`;
  put(find("#nothing-title"), job?.trouble ?? absence);
  document.title = hasJob ? `#${chosen} ${nameOf(job)} · Perix` : "Perix";
  if (hasJob) showJob(job, cluster);

  showLists(cluster, chosen);
  showWorkers(cluster.workers);
  find("#newer").disabled = pages.length === 0;
  find("#older").disabled = cluster.next_before == null;
  find("#ended nav").hidden = find("#newer").disabled && find("#older").disabled;
}

find("#older").onclick = () => {
  if (pages.at(-1) !== latest.cluster.next_before) pages.push(latest.cluster.next_before);
  update();
};
find("#newer").onclick = () => {
  pages.pop();
  update();
};
find("#filter").oninput = show;
addEventListener("resize", show);
addEventListener("hashchange", () => {
  scrollTo(0, 0);
  update();
});
document.addEventListener("visibilitychange", () => document.hidden || update());
update();
