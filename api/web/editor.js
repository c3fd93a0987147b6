// Writing a job, as a form or as YAML. The service checks every change, and its text is what both views share.

import { button, choice, duration, element, fill, labelled, remark, row, showTrouble, table } from "./dom.js";
import { formFor } from "./form.js";
import { makeArtificial } from "./records.js";
import { allRecords, get, isChosen, post } from "./service.js";
import { Viewer } from "./viewer.js";

const KEPT = "shakeq draft";
const PAUSE_MS = 300;
const LINE_PIXELS = 20;
const [SHOWN_MODELS, SHOWN_WARNINGS] = [8, 3];
const FIGURES = { model: "Model", weight_kN: "Weight, kN", mass_t: "Mass, t", period_1_s: "T1, s", period_2_s: "T2, s" };

function figuresOf(models) {
  const rows = models.slice(0, SHOWN_MODELS).map((cells) => Object.keys(FIGURES).map((column) => cells[column]));
  const more = models.length > SHOWN_MODELS && remark("quiet", `The first ${SHOWN_MODELS} of ${models.length} models.`);
  return rows.length > 0 && [table(Object.values(FIGURES), rows), more];
}

export async function showEditor(view, left) {
  const examples = await get("examples");
  const [form, verdict, drawing, viewer] = [element("div"), element("div", { "aria-live": "polite" }), element("div"), new Viewer()];
  const text = element("textarea", { spellcheck: false, hidden: true, "aria-label": "The job in YAML", oninput: () => checkSoon() });
  const submit = button("Submit", send, { className: "main", disabled: true });
  const modes = ["Form", "YAML"].map((mode) => button(mode, () => switchTo(mode)));
  let records = (await allRecords()).filter(isChosen);
  let [draft, edited, timer, asked, attempt, drawn] = [{}, null, 0, 0, "", ""];

  function goTo(fault) {
    const field = !form.hidden && [...form.querySelectorAll("[data-path]")].find((each) => each.dataset.path === fault.path);
    if (field) return field.focus();
    const lines = text.value.split("\n");
    const start = lines.slice(0, fault.line - 1).reduce((sum, line) => sum + line.length + 1, 0);
    showMode("YAML");
    text.focus();
    text.setSelectionRange(start, start + (lines[fault.line - 1] ?? "").length);
    text.scrollTop = (fault.line - 5) * LINE_PIXELS;
  }

  function faultLine(fault) {
    if (fault.path === "records" && !records.length) {
      const make = () => makeArtificial().then(allRecords).then((all) => ((records = all.filter(isChosen)), check()));
      return remark("warning", "It needs records. ", element("a", { href: "#records" }, "Upload your own"), " or ", button("use artificial ones", make, { className: "link" }), ".");
    }
    const place = fault.path ? `${form.hidden && fault.line ? `Line ${fault.line}, ` : ""}${fault.path}` : "Go there";
    return remark("fault", fault.line ? button(place, () => goTo(fault), { className: "link" }) : fault.path, fault.line || fault.path ? ": " : "", fault.message);
  }

  function showVerdict() {
    const { faults, estimate, job } = draft;
    for (const field of form.querySelectorAll("[data-path]")) {
      const own = faults.find((fault) => fault.path === field.dataset.path);
      [field.ariaInvalid, field.title] = [String(Boolean(own)), own?.message ?? ""];
    }
    const count = estimate && `${estimate.cases.total.toLocaleString("en")} ${estimate.cases.total === 1 ? "case" : "cases"}`;
    const used = job?.records?.length > 0 && [" with ", element("a", { href: "#records" }, `${job.records.length} of your records`)];
    const summary = estimate && element("p", {}, element("strong", {}, count), used, `; ${duration(estimate.eta_s ?? estimate.core_s)}.`);
    const warnings = (estimate?.warnings ?? []).map((warning) => remark("warning", warning));
    const more = warnings.length > SHOWN_WARNINGS && element("details", {}, element("summary", {}, `${warnings.length - SHOWN_WARNINGS} more warnings`), warnings.slice(SHOWN_WARNINGS));
    fill(verdict, summary, faults.slice(0, 8).map(faultLine), warnings.slice(0, SHOWN_WARNINGS), more, figuresOf(estimate?.models ?? []));
    submit.disabled = !job;
    if (draft.scenes.length && drawn !== (drawn = JSON.stringify(draft.scenes))) drawScenes(draft.scenes);
  }

  function drawScenes(scenes) {
    const named = (name) => scenes.find((scene) => scene.name === name) ?? scenes[0];
    const shown = named(viewer.scene?.name);
    const picker = scenes.length > 1 && labelled("Model shown", choice(scenes.map(({ name }) => name), shown.name, (name) => viewer.show(named(name))));
    fill(drawing, picker, viewer.element);
    viewer.show(shown);
  }

  async function check() {
    clearTimeout(timer);
    const number = ++asked;
    const ask = (source) => post("drafts", { text: source, records: records.map(({ id }) => ({ id })) });
    if (edited) {
      const { tidied } = await ask(JSON.stringify(edited, null, 1));
      if (number !== asked) return;
      [text.value, edited] = [tidied ?? text.value, null];
    }
    sessionStorage.setItem(KEPT, text.value);
    const answer = await ask(text.value);
    if (number !== asked || left.aborted) return;
    [draft, attempt] = [answer, `${Date.now()}-${Math.random()}`];
    showVerdict();
  }

  function checkSoon() {
    clearTimeout(timer);
    asked += 1;
    submit.disabled = true;
    timer = setTimeout(() => check().catch(showTrouble), PAUSE_MS);
  }

  function drawForm(job) {
    const focused = [...form.querySelectorAll("button, select")].indexOf(document.activeElement);
    const changed = (redraw) => {
      edited = job;
      if (redraw) drawForm(job);
      checkSoon();
    };
    fill(form, formFor(job, changed));
    form.querySelectorAll("button, select")[focused]?.focus();
  }

  function showMode(mode) {
    [form.hidden, text.hidden] = [mode !== "Form", mode === "Form"];
    for (const each of modes) each.ariaPressed = String(each.textContent === mode);
  }

  async function switchTo(mode) {
    await check();
    try {
      if (mode === "Form") drawForm(draft.written);
      showMode(mode);
    } catch {
      showMode("YAML"); // the text has not the shape of a job, and its faults say so
    }
    if (draft.faults) showVerdict();
  }

  async function send() {
    location.hash = `job/${(await post("jobs", draft.job, { "Idempotency-Key": attempt })).id}`;
  }

  const start = (name) => {
    if (!examples[name]) return;
    [text.value, edited] = [examples[name], null];
    switchTo(form.hidden ? "YAML" : "Form").catch(showTrouble);
  };
  const picker = labelled("Start from an example", choice(["", ...Object.keys(examples)], "", start));
  const beside = element("div", { className: "beside" }, verdict, row(submit), drawing);
  fill(view, element("h1", {}, "New job"), row(picker, modes), element("div", { className: "columns" }, element("div", {}, form, text), beside));
  text.value = sessionStorage.getItem(KEPT) ?? Object.values(examples)[0] ?? "";
  await switchTo("Form");
}
