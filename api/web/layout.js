// Stating the layout of a record file that is not read by itself.

import { button, element, labelled, remark, row } from "./dom.js";

const UNITS = ["", "g", "m/s2", "cm/s2", "mm/s2", "in/s2", "ft/s2", "mg", "%g", "0.1 g"];
const [SHOWN_BYTES, SHOWN_LINES] = [60000, 300];

export const unitChoice = (properties = {}) => element("select", properties, UNITS.map((unit) => element("option", {}, unit)));

// Numbered, so that the lines to skip can be counted.
async function firstLines(file) {
  const bytes = new Uint8Array(await file.slice(0, SHOWN_BYTES).arrayBuffer());
  const text = new TextDecoder(bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8").decode(bytes);
  if (text.includes("\0")) return remark("quiet", "It is not text. In a workbook, lines are rows.");
  const lines = text.split(/\r*\n|\r/).slice(0, SHOWN_LINES);
  return element("pre", { className: "lines", tabIndex: 0 }, lines.map((line, at) => `${String(at + 1).padStart(4)} │${line.slice(0, 200)}\n`));
}

// `read` takes the upload's fields, and answers whether the file was read. Until then the form stays, to be corrected.
export async function layoutForm(file, read) {
  const whole = (min) => element("input", { type: "number", min, step: 1 });
  const real = () => element("input", { type: "number", min: 0, step: "any" });
  const controls = {
    skip_lines: ["Lines to skip", whole(0)],
    last_line: ["Last line, if more follows", whole(1)],
    columns: ["Columns of acceleration, from 1", element("input", { placeholder: "2, 3" })],
    time_column: ["Column of times", whole(1)],
    field_width: ["Field width, if values touch", whole(1)],
    factor: ["Factor on the numbers", real()],
    units: ["Units after the factor", unitChoice()],
    dt: ["Step, s", real()],
  };
  const across = element("input", { type: "checkbox" });
  const onsubmit = async (event) => {
    event.preventDefault();
    const given = Object.fromEntries(Object.entries(controls).map(([name, [, control]]) => [name, control.value]));
    if (await read({ ...given, across: across.checked })) form.remove();
  };
  const form = element(
    "form",
    { className: "warning", onsubmit },
    `The layout of ${file.name}. Leave empty what is not needed.`,
    await firstLines(file),
    row(Object.values(controls).map((each) => labelled(...each)), labelled("One series across the lines", across)),
    row(element("button", {}, "Read it this way"), button("Close", () => form.remove())),
  );
  return form;
}
