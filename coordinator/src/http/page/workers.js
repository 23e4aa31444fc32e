// The workers and their load. A crowd also gets a square each, and a box to search in.

import { find, html, list, put } from "./dom.js";
import { duration, number } from "./words.js";

const CROWD = 9;
const MAX_ROWS = 50;
const ORDER = new Intl.Collator("en", { numeric: true });

const keyOf = (worker) => worker.worker;

const describe = (worker) =>
  `${worker.name}\n${worker.address}\n${worker.running} of ${worker.threads} threads busy\n` +
  `connected for ${duration(worker.connected_seconds)}`;

export function showWorkers(unsorted) {
  const section = find("#workers");
  const workers = unsorted.toSorted((a, b) => ORDER.compare(a.name, b.name));
  const isCrowd = workers.length >= CROWD;
  put(find(".count", section), workers.length ? number(workers.length) : "");
  find("#crowd").hidden = !isCrowd;
  showTiles(find("#tiles"), isCrowd ? workers : []);

  const wanted = isCrowd ? find("#filter").value.trim().toLowerCase() : "";
  const found = workers.filter((it) => `${it.name} ${it.address}`.toLowerCase().includes(wanted));
  find(".scroller", section).hidden = found.length === 0;
  list(find("tbody", section), found.slice(0, MAX_ROWS), keyOf, createRow, updateRow);
  put(find(".note", section), ...note(workers.length, found.length));
}

function note(connected, found) {
  if (connected === 0) {
    return ["No worker is connected. Start one with ", html("code", {}, "perix worker"), "."];
  }
  if (found === 0) return ["No worker has that in its name or address."];
  return found > MAX_ROWS ? [`The first ${MAX_ROWS} are listed; search for the others.`] : [];
}

function showTiles(parent, workers) {
  const side = Math.min(18, Math.max(3, Math.floor(200 / Math.sqrt(workers.length))));
  parent.style.setProperty("--side", `${side}px`);
  list(parent, workers, keyOf, () => html("span"), (tile, worker) => {
    tile.title = describe(worker);
    tile.style.setProperty("--load", `${Math.min(100, (100 * worker.running) / worker.threads)}%`);
  });
}

function createRow() {
  const load = [html("progress", { "aria-hidden": true }), html("span")];
  return html("tr", {}, html("td", {}, html("bdi")), html("td", {}, ...load), html("td"));
}

function updateRow(row, worker) {
  row.title = describe(worker);
  put(find("bdi", row), worker.name);
  Object.assign(find("progress", row), { max: worker.threads, value: worker.running });
  put(find("span", row), `${worker.running} / ${worker.threads}`);
  put(row.lastChild, number(worker.tasks_done));
}
