// Making elements. Text is only ever appended as text, so no name can become markup.

export function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes("-") || name === "role") made.setAttribute(name, value);
    else made[name] = value;
  }
  fill(made, ...children);
  return made;
}

export function fill(parent, ...children) {
  parent.replaceChildren(...children.flat(Infinity).filter((child) => child !== null && child !== undefined && child !== false));
}

export function showTrouble(error) {
  const banner = document.getElementById("trouble");
  banner.textContent = error?.message ?? "";
  banner.hidden = !error;
}

// It cannot be pressed twice while its action runs, and a failure is shown.
export function button(label, action, properties = {}) {
  let busy = false;
  const onclick = async () => {
    if (busy) return;
    busy = true;
    showTrouble(null);
    try {
      await action();
    } catch (error) {
      showTrouble(error);
    }
    busy = false;
  };
  return element("button", { type: "button", onclick, ...properties }, label);
}

export const row = (...children) => element("div", { className: "row" }, children);
export const labelled = (label, control) => element("label", {}, label, Object.assign(control, { ariaLabel: label }));
export const remark = (kind, ...children) => element("div", { className: kind }, children);

export function choice(options, chosen, onchoose) {
  const made = options.map((option) => element("option", { selected: option === chosen }, String(option)));
  return element("select", { onchange: (event) => onchoose(options[event.target.selectedIndex]) }, made);
}

export function figure(value) {
  if (typeof value !== "number") return value ?? "";
  if (value > 1 && value <= 1.0005) return String(value); // a utilisation that fails must not read as 1
  if (value && Math.abs(value) < 1e-4) return value.toExponential(2);
  return value.toLocaleString("en", Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 });
}

export function duration(seconds) {
  if (seconds < 1) return "under a second";
  return seconds < 90 ? `about ${Math.round(seconds)} s` : seconds < 5400 ? `about ${Math.round(seconds / 60)} min` : `about ${figure(Math.round(seconds / 360) / 10)} h`;
}

export function table(headings, rows) {
  const isNumeric = headings.map((_, at) => rows.some((cells) => typeof cells[at] === "number"));
  const line = (tag, cells) => element("tr", {}, cells.map((cell, at) => element(tag, { className: isNumeric[at] ? "number" : "" }, figure(cell))));
  const made = element("table", {}, element("thead", {}, line("th", headings)), element("tbody", {}, rows.map((cells) => line("td", cells))));
  return element("div", { className: "scroll", tabIndex: 0 }, made);
}
