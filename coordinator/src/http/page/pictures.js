// Swaps pictures in once they are whole. They load one at a time, so that slow ones never take
// the connections that the figures need.

import { goalOf, keyOf } from "./words.js";

const waiting = new Map();
let loading = false;

/** Shows the job's latest `file` in `frame`, and until then the last one of the same job. */
export function showPicture(frame, job, file, onShown = () => {}) {
  if (frame.dataset.job !== keyOf(job) || job.saved_edge_cut == null) {
    frame.replaceChildren();
    Object.assign(frame.dataset, { job: keyOf(job), shown: "" });
    waiting.delete(frame);
  }
  if (job.saved_edge_cut == null) return;
  const version = [keyOf(job), job.state, goalOf(job).saved].join("-");
  const url = `jobs/${job.job}/${file}?v=${version}`;
  waiting.set(frame, { job, url, onShown });
  if (!loading) loadAll();
}

async function loadAll() {
  loading = true;
  for (const [frame, { job, url, onShown }] of waiting) {
    waiting.delete(frame);
    if (frame.dataset.shown === url || !frame.isConnected) continue;
    const image = Object.assign(new Image(), { alt: `The partition of job ${job.job}`, src: url });
    // One that fails is asked for again at the next update.
    const loaded = await image.decode().then(() => true, () => false);
    if (loaded && frame.dataset.job === keyOf(job)) {
      frame.replaceChildren(image);
      frame.dataset.shown = url;
      onShown();
    }
  }
  loading = false;
}
