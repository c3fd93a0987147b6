// A job's model in the viewer, and any of its cases animated on request.

import { button, choice, element, fill, labelled, remark, row, showTrouble } from "./dom.js";
import { opened } from "./film.js";
import { untilEnded } from "./jobs.js";
import { get, post } from "./service.js";
import { Viewer } from "./viewer.js";

const LABELS = { model: "Model", foundation: "Foundation", record: "Record", scale: "Scale" };

// Returns a function that animates the case with these keys, unless the job has no structure.
export async function showViewer(place, job, left) {
  const { scene, cases, can_be_animated: canBeAnimated } = await get(`jobs/${job.id}/scene`);
  if (!scene || left.aborted) return null;
  const [viewer, state, pickers] = [new Viewer(), element("div", { className: "animating", "aria-live": "polite" }), row()];
  let [keys, asked] = [{}, 0];

  async function showStill() {
    const number = ++asked;
    const query = new URLSearchParams(Object.entries(keys).filter(([key, value]) => value && ["model", "foundation"].includes(key)));
    const answer = await get(`jobs/${job.id}/scene?${query}`);
    if (number === asked) (fill(state), viewer.show(answer.scene));
  }

  async function animate(chosen = keys) {
    const number = ++asked;
    keys = chosen;
    showPickers();
    viewer.element.hidden = true; // or it would pass for the case that is asked for
    fill(state, remark("quiet", "Solving it again, with its shape kept"));
    try {
      const own = await untilEnded(await post(`jobs/${job.id}/animations`, keys), left);
      const [solved] = await get(`jobs/${own.id}/tables/cases.json`);
      const film = await get(`jobs/${own.id}/animation.json`).then(opened, (error) => Promise.reject(solved?.message ? new Error(solved.message) : error));
      if (number !== asked || left.aborted) return;
      const outcome = solved.status !== "ok" && remark("fault", `${solved.status.replace("_", " ")}: ${solved.message}`);
      fill(state, remark("quiet", own.name), outcome, own.warnings.filter((text) => text.includes("another version")).map((text) => remark("warning", text)));
      viewer.element.hidden = false;
      viewer.show(film.scene, film);
    } catch (error) {
      if (number === asked) await showStill().then(() => fill(state, remark("fault", error.message)));
    } finally {
      if (number === asked || !viewer.film) viewer.element.hidden = false;
    }
  }

  function showPickers() {
    const choose = (key) => (value) => {
      keys = { ...keys, [key]: value, scale_factor: undefined };
      showStill().then(() => (viewer.element.hidden = false), showTrouble);
    };
    const isOffered = (key) => cases[key].length > 1 && !(key === "record" && job.analysis === "vortex_shedding");
    const offered = Object.keys(LABELS).filter(isOffered).map((key) => labelled(`${LABELS[key]} shown`, choice(cases[key], keys[key], choose(key))));
    fill(pickers, offered, canBeAnimated && button("Animate", () => animate(), { className: "main" }));
  }

  showPickers();
  fill(place, element("h2", {}, "The model"), pickers, state, viewer.element);
  viewer.show(scene);
  return animate;
}
