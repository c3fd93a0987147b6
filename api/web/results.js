// One job: its progress, then its findings, its pictures, its tables and its files.

import { drawCharts } from "./charts.js";
import { button, choice, element, figure, fill, labelled, remark, row, showTrouble, table } from "./dom.js";
import { actionsOn, progressOf, untilEnded } from "./jobs.js";
import { get, post, save } from "./service.js";
import { chooseUnits, chosenUnits } from "./units.js";
import { showViewer } from "./viewing.js";

const MOST_ROWS = 500;
const SHOWN_WARNINGS = 3;
const SHOWN_FINDINGS = 10;
const LOOKS = { collapse: "fault", "brittle failure": "fault", "failed check": "fault", none: "quiet" };
const KEYS = ["model", "foundation", "record", "scale"];
const OF_HISTORIES = /^(Ground|Roof|Base shear( along y)?$|The (footing|isolator|damper)'s loop)/;
const UNITS = { "kN, m": "si", "kip, ft, in": "us" };
const WITH_HISTORIES = { time_history: "cases", ida: "points" };

function files(job, token) {
  const address = (resource, query = {}) => {
    const url = new URL(`v1/jobs/${job.id}/${resource}`, document.baseURI);
    url.search = new URLSearchParams({ ...query, ...(chosenUnits() === "us" && { units: "us" }), ...(token && { token }) });
    return url.href;
  };
  return (label, resource, query) => element("a", { href: address(resource, query), download: "" }, label);
}

async function showHistories(place, job, cells, left, animate) {
  const keys = Object.fromEntries([...KEYS, "scale_factor"].map((key) => [key, cells[key]]));
  const [drawn, state] = [element("div", { className: "charts" }), remark("quiet", "Solving it again, with every step kept")];
  fill(place, element("h2", {}, `${cells.record} × ${figure(cells.scale_factor ?? cells.scale)}, ${cells.foundation}`), state, drawn);
  place.scrollIntoView({ block: "nearest" });
  const own = await untilEnded(await post(`jobs/${job.id}/histories`, keys), left);
  const [[solved], { charts }] = await Promise.all([get(`jobs/${own.id}/tables/cases.json`), get(`jobs/${own.id}/charts?units=${chosenUnits()}`)]);
  fill(state, solved?.message, " ", element("a", { href: `#job/${own.id}` }, "Its tables"), " ", button("Animate it", () => animate(keys), { className: "link" }));
  drawCharts(drawn, charts.filter((chart) => OF_HISTORIES.test(chart.title)));
  place.scrollIntoView({ block: "nearest" });
}

async function showTable(place, job, name, link, onpick) {
  const rows = await get(`jobs/${job.id}/tables/${name}.json?limit=${MOST_ROWS + 1}&units=${chosenUnits()}`);
  const filled = Object.keys(rows[0] ?? {}).filter((column) => rows.some((cells) => cells[column] !== null));
  const picks = WITH_HISTORIES[job.analysis] === name;
  const cell = (cells, column) => (picks && column === "record" ? button(cells.record, () => onpick(cells), { className: "link" }) : cells[column]);
  fill(
    place,
    row(
      link("CSV", `tables/${name}.csv`),
      link("CSV with semicolons", `tables/${name}.csv`, { separator: "semicolon" }),
      link("Parquet", `tables/${name}.parquet`),
      remark("quiet", rows.length > MOST_ROWS && `The first ${MOST_ROWS} rows. `, picks && "Choose a record to see its histories."),
    ),
    rows.length ? table(filled, rows.slice(0, MOST_ROWS).map((cells) => filled.map((column) => cell(cells, column)))) : remark("quiet", "This table is empty."),
  );
}

async function firstWithRows(job, names) {
  for (const name of names) if ((await get(`jobs/${job.id}/tables/${name}.json?limit=1`)).length) return name;
  return "findings";
}

async function showFindings(place, job, open) {
  const found = await get(`jobs/${job.id}/tables/findings.json`);
  const lineOf = ({ kind, message, where, see }) =>
    remark(
      LOOKS[kind] ?? "warning",
      element("strong", {}, `${kind[0].toUpperCase()}${kind.slice(1)}: `),
      message,
      remark("quiet", where && `${where}. `, see && button(`Open ${see}`, () => open(see), { className: "link" })),
    );
  const rest = found.slice(SHOWN_FINDINGS).map(lineOf);
  const folded = (label, lines) => lines.length > 0 && element("details", {}, element("summary", {}, label), lines);
  const warnings = job.warnings.map((text) => remark("warning", text));
  fill(place, element("h2", {}, "Findings"), found.slice(0, SHOWN_FINDINGS).map(lineOf), folded(`${rest.length} more`, rest), folded("Every warning", warnings));
}

async function showPictures(place, job, chosen = {}) {
  const { charts, remarks, models, scales } = await get(`jobs/${job.id}/charts?${new URLSearchParams({ ...chosen, units: chosenUnits() })}`);
  const drawn = element("div", { className: "charts" });
  const picker = (label, key, options) =>
    options.length > 1 && labelled(label, choice(options, chosen[key], (option) => showPictures(place, job, { ...chosen, [key]: option }).catch(showTrouble)));
  const doubts = remarks.filter((text) => !text.startsWith("The charts")).map((text) => remark(text.startsWith("Tables and") ? "quiet" : "warning", text));
  fill(place, doubts, row(picker("Model", "model", models), picker("Scale", "scale", scales)), drawn);
  drawCharts(drawn, charts);
}

export async function showResults(view, left, id) {
  const [state, bar, model, pictures, rows, histories] = ["div", "span", "div", "div", "div", "section"].map((tag) => element(tag));
  const again = () => dispatchEvent(new Event("hashchange"));
  let job = await get(`jobs/${id}`);
  const warnings = job.warnings.map((text) => remark("warning", text));
  const more = warnings.length > SHOWN_WARNINGS && element("details", {}, element("summary", {}, "More warnings"), warnings.slice(SHOWN_WARNINGS));
  const findings = element("section", { "aria-label": "Findings" }, warnings.slice(0, SHOWN_WARNINGS), more);
  fill(view, element("h1", {}, job.name), state, findings);
  fill(state, row(bar, actionsOn(job, again)));
  job = await untilEnded(job, left, (status) => fill(bar, progressOf(status)));
  if (left.aborted) return;

  const link = files(job, (await get(`jobs/${id}/link`)).token);
  const units = labelled("Results in", choice(Object.keys(UNITS), Object.keys(UNITS).find((name) => UNITS[name] === chosenUnits()), (name) => (chooseUnits(UNITS[name]), again())));
  const viewing = job.planned ? showViewer(model, job, left) : null;
  const animate = async (keys) => (model.scrollIntoView(), (await viewing)(keys));
  const outcome = element("strong", { role: "status" }, job.status[0].toUpperCase() + job.status.slice(1));
  fill(state, row(outcome, element("span", {}, "Cases solved:", progressOf(job)[1]), link("Workbook", "results.xlsx"), link("Report", "report.html"), link("PDF", "report.pdf"), job.planned && button("Archive", () => save(`jobs/${id}/archive.zip`, "archive.zip"), { className: "link" }), actionsOn(job, again), units));
  const open = (name) => showTable(rows, job, name, link, (cells) => showHistories(histories, job, cells, left, animate));
  const first = await firstWithRows(job, [job.cases.failed && "cases", WITH_HISTORIES[job.analysis], ...job.tables].filter(Boolean));
  const picker = choice(job.tables, first, (name) => open(name).catch(showTrouble));
  const goTo = async (name) => {
    picker.selectedIndex = job.tables.indexOf(name);
    await open(name);
    picker.scrollIntoView();
  };
  view.append(model, pictures, element("h2", {}, "Tables"), labelled("Table", picker), rows, histories);
  await Promise.all([showFindings(findings, job, goTo), showPictures(pictures, job), viewing, open(first)]);
}
