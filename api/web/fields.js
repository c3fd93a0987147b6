// Controls that are bound to a field of the job. Each knows its path, so that a fault can be shown at it.

import { button, choice, element, labelled, row } from "./dom.js";

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

export class Fields {
  // `changed(redraw)` is called after every edit.
  constructor(object, path, changed) {
    Object.assign(this, { object, path, changed });
  }

  #pathOf(key) {
    return typeof key === "number" ? `${this.path}[${key}]` : `${this.path}${this.path && "."}${key}`;
  }

  // A part that is missing is added only once something is written in it.
  within(key, empty = {}) {
    const part = this.object[key] ?? empty;
    return new Fields(part, this.#pathOf(key), (redraw) => {
      this.object[key] = part;
      this.changed(redraw);
    });
  }

  each(key, draw) {
    const list = this.within(key, []);
    return list.object.map((_, index) => draw(list.within(index), list, index));
  }

  // Text that is no plain number goes as it is, since the service reads "60 MPa" and names what it cannot.
  input(key, label, { isText = false, isList = false } = {}) {
    const read = (text) => (!isText && NUMBER.test(text) ? Number(text) : text);
    const oninput = ({ target }) => {
      const text = target.value.trim();
      if (text) this.object[key] = isList ? text.split(/[\s;]+|,\s/).map(read) : read(text);
      else delete this.object[key];
      this.changed(false);
    };
    const value = [this.object[key] ?? ""].flat().join(" ");
    return element("input", { value, oninput, "aria-label": label, "data-path": this.#pathOf(key) });
  }

  field(key, label, options) {
    return labelled(label, this.input(key, label, options));
  }

  choice(key, label, options, onchoose = () => {}) {
    const choose = (option) => {
      this.object[key] = option;
      onchoose(option);
      this.changed(true);
    };
    return labelled(label, choice(options, this.object[key], choose));
  }

  remover(key, label) {
    const drop = () => {
      this.object.splice(key, 1);
      this.changed(true);
    };
    return button("Remove", drop, { className: "link", "aria-label": `Remove ${label}` });
  }

  // A copy of the last entry, or else `first`.
  adder(key, label, first) {
    const list = this.within(key, []);
    return button(`Add ${label}`, () => {
      const copy = structuredClone(list.object.at(-1) ?? first);
      list.object.push(copy.name ? { ...copy, name: `${copy.name} ${list.object.length + 1}` } : copy);
      list.changed(true);
    });
  }

  // A list of like entries; `columns` gives each key's label.
  grid(key, label, columns, first) {
    const cells = (tag, contents) => element("tr", {}, contents.map((content) => element(tag, {}, content)));
    const lines = this.each(key, (entry, list, index) => {
      const inputs = Object.entries(columns).map(([name, own]) => entry.input(name, `${own} of ${label} ${index + 1}`, { isText: name === "name" }));
      return cells("td", [String(index + 1), ...inputs, list.remover(index, `${label} ${index + 1}`)]);
    });
    const headings = cells("th", [label[0].toUpperCase() + label.slice(1), ...Object.values(columns), ""]);
    return [lines.length > 0 && element("div", { className: "wide" }, element("table", {}, headings, lines)), row(this.adder(key, label, first))];
  }
}
