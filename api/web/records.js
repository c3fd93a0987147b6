// Uploading records, choosing them, and looking at one.

import { drawCharts } from "./charts.js";
import { button, element, fill, labelled, remark, row, showTrouble, table } from "./dom.js";
import { layoutForm, unitChoice } from "./layout.js";
import { allRecords, get, isChosen, post, remove, setChosen, upload } from "./service.js";

const G = 9.80665;
const ARTIFICIAL = { count: 7, target: { type: "en1998", spectrum_type: 1, ground: "B", ag_g: 0.24 } };

export const makeArtificial = () => post("records/artificial", ARTIFICIAL);

// Only for what the file lacks, and with no default: a unit is never guessed.
function question(refusal, answer) {
  const controls = {
    dt: ["Time step, s", element("input", { type: "number", step: "any", min: 0, required: true })],
    units: ["Units", unitChoice({ required: true })],
  };
  const onsubmit = (event) => {
    event.preventDefault();
    form.remove();
    answer(Object.fromEntries(refusal.needs.map((name) => [name, controls[name][1].value])));
  };
  const lacking = refusal.needs.map((name) => (name === "dt" ? "time step" : name)).join(" or ");
  const form = element(
    "form",
    { className: "warning", onsubmit },
    refusal.reason.startsWith("does not") ? `${refusal.file} does not state its ${lacking}.` : `${refusal.file} ${refusal.reason}.`,
    row(refusal.needs.map((name) => labelled(...controls[name])), element("button", {}, "Read it")),
  );
  return form;
}

export async function showRecords(view) {
  const [notes, list, look] = [element("div", { "aria-live": "polite" }), element("div"), element("section")];

  async function showOne(record) {
    const [{ charts, measures }, drawn] = [await get(`records/${record.id}/look`), element("div", { className: "charts" })];
    const warnings = record.warnings.map((text) => remark("warning", text));
    fill(look, element("h2", {}, record.name), warnings, drawn, table(Object.keys(measures), [Object.values(measures)]));
    drawCharts(drawn, charts);
    look.scrollIntoView({ block: "nearest" });
  }

  function line(record) {
    const onchange = (event) => setChosen(record, event.target.checked);
    const forget = () => remove(`records/${record.id}`).then(() => refresh());
    return [
      element("input", { type: "checkbox", checked: isChosen(record), onchange, "aria-label": `Use ${record.name}` }),
      button(record.name, () => showOne(record), { className: "link" }),
      [record.component, record.vertical && "vertical"].filter(Boolean).join(", "),
      record.units,
      record.dt_s,
      (record.npts - 1) * record.dt_s,
      record.pga_m_s2 / G,
      record.warnings.length ? "has a warning" : "",
      record.isOwn ? button("Delete", forget, { className: "link", "aria-label": `Delete ${record.name}` }) : `of ${record.owner}`,
    ];
  }

  async function refresh(shown) {
    const records = await allRecords();
    const headings = ["Use", "Record", "Component", "Read as", "Step, s", "Length, s", "PGA, g", "", ""];
    const next = element("p", {}, element("a", { href: "#new" }, "Next: describe a structure"));
    fill(list, records.length ? [table(headings, records.map(line)), next] : element("p", { className: "quiet" }, "No records yet. Wind, modal and pushover jobs need none."));
    if (records.length) await showOne(shown ?? records[0]);
    else fill(look);
  }

  async function askLayout(file) {
    const isRead = async (given) => (await sendAll([file], given)).length > 0;
    notes.append(await layoutForm(file, isRead));
  }

  async function send(file, given = {}) {
    const { records, skipped, refused } = await upload("records", { files: file, partial: true, ...given });
    const stating = button("State its layout", () => askLayout(file), { className: "link" });
    const asked = refused.find((each) => each.needs.length);
    // A layout's own form has the step and the units.
    if (asked && "skip_lines" in given) notes.append(remark("fault", `${asked.file}: ${asked.reason}`));
    else if (asked) notes.append(question(asked, (answers) => sendAll([file], { ...given, ...answers })));
    notes.append(
      ...refused.filter((each) => !each.needs.length).map((each) => remark("fault", `${each.file}: ${each.reason} `, each.file === file.name && !("skip_lines" in given) && stating)),
      ...skipped.map((each) => remark("quiet", `Skipped ${each.file}: ${each.reason}`)),
    );
    return records;
  }

  async function sendAll(files, given) {
    const [busy, read] = [remark("quiet"), []];
    notes.querySelectorAll("div.fault, div.quiet").forEach((old) => old.remove());
    notes.append(busy);
    for (const file of files) {
      fill(busy, `Reading ${file.name}`);
      read.push(...(await send(file, given).catch((error) => (notes.append(remark("fault", `${file.name}: ${error.message}`)), []))));
    }
    busy.remove();
    await refresh(read[0]).catch(showTrouble);
    return read;
  }

  const onchange = () => sendAll([...picker.files]).then(() => (picker.value = ""));
  const picker = element("input", { type: "file", multiple: true, onchange, "aria-label": "Record files" });
  const onlayout = () => odd.files.length && askLayout(odd.files[0]).then(() => (odd.value = ""));
  const odd = element("input", { type: "file", onchange: onlayout });
  const lastResort = element("details", {}, element("summary", {}, "A file is refused or misread?"), row(labelled("State the layout of", odd)));
  const drop = element(
    "div",
    {
      className: "drop",
      ondragover: () => drop.classList.add("over"),
      ondragleave: () => drop.classList.remove("over"),
      ondrop: (event) => (drop.classList.remove("over"), sendAll([...event.dataTransfer.files])),
    },
    element("p", {}, "Drop earthquake records here, or a zip of them."),
    picker,
    " or ",
    button("Make 7 artificial ones", () => makeArtificial().then(() => refresh())),
  );
  fill(view, element("h1", {}, "Records"), drop, lastResort, notes, list, look);
  await refresh();
}
