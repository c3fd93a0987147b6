// The list of jobs, and what the view of one job shares with it.

import { button, duration, element, figure, fill, showTrouble, table } from "./dom.js";
import { get, isRunning, me, post, remove } from "./service.js";

const LOOK_EVERY_MS = 1000;
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export async function untilEnded(job, left, show = () => {}) {
  while (isRunning(job) && !left.aborted) {
    show(job);
    job = await get(`jobs/${job.id}?wait=0.5`).catch((error) => (showTrouble(error), pause(2000).then(() => job)));
  }
  return job;
}

export function progressOf(job) {
  const { done, total, failed } = job.cases;
  const left = job.waiting_for ? `, waiting for ${job.waiting_for}` : isRunning(job) && done ? `, ${duration(job.eta_s)} left` : "";
  const bar = element("progress", { value: done, max: total, "aria-label": "Cases solved" });
  return [bar, ` ${figure(done)} of ${figure(total)}${failed ? `, ${figure(failed)} failed` : ""}${left}`];
}

export function actionsOn(job, changed) {
  const act = (label, action) => button(label, () => post(`jobs/${job.id}/${action}`).then(changed), { "aria-label": `${label} ${job.name}` });
  return isRunning(job) ? act("Cancel", "cancel") : job.status !== "succeeded" && act("Retry", "retry");
}

export async function showJobs(view, left) {
  const list = element("div");
  const bars = new Map();
  const user = await me();
  let [shape, limit] = ["", 50];

  function line(job) {
    const forget = () => confirm(`Delete ${job.name} and its results?`) && remove(`jobs/${job.id}`).then(refresh);
    bars.set(job.id, element("span"));
    const isOwn = job.owner === user.name;
    const actions = [actionsOn(job, refresh), button("Delete", forget, { className: "link", "aria-label": `Delete ${job.name}` })];
    return [
      element("span", {}, element("a", { href: `#job/${job.id}` }, job.name), !isOwn && element("span", { className: "quiet" }, ` of ${job.owner}`)),
      job.analysis.replace("_", " "),
      new Date(job.created_at).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" }),
      job.status,
      bars.get(job.id),
      ...(isOwn || user.is_admin ? actions : ["", ""]),
    ];
  }

  // Rows are made again only when a status changes, so that the keyboard's focus stays where it is.
  async function refresh() {
    const { jobs, next_cursor: more } = await get(`jobs?limit=${limit}&everyone=${user.is_admin}`);
    if (shape !== (shape = JSON.stringify(jobs.map((job) => [job.id, job.status])))) {
      const empty = element("p", { className: "quiet" }, "No jobs yet. ", element("a", { href: "#new" }, "Start one from an example."));
      const older = more !== null && limit < 500 && element("p", {}, button("Show older ones", () => ((limit = 500), refresh())));
      fill(list, jobs.length ? table(["Job", "Analysis", "Submitted", "Status", "Cases", "", ""], jobs.map(line)) : empty, older);
    }
    for (const job of jobs) fill(bars.get(job.id), progressOf(job));
  }

  fill(view, element("h1", {}, "Jobs"), list);
  for (let failed = false; !left.aborted; await pause(LOOK_EVERY_MS)) {
    failed = await refresh().then(() => (failed && showTrouble(null), false), (error) => (showTrouble(error), true));
  }
}
