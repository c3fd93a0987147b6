// The units that results are shown in. The service converts tables, charts and files; the viewer's figures are converted here.

const KEPT = "shakeq units";
const [FOOT, KIP] = [0.3048, 4.4482216152605];
const US = { kN: ["kip", 1 / KIP], "kN·m": ["kip·ft", 1 / KIP / FOOT], "kN/m": ["klf", FOOT / KIP], m: ["in", 12 / FOOT], "m/s²": ["ft/s²", 1 / FOOT] };

export const chosenUnits = () => localStorage.getItem(KEPT) ?? "si";
export const chooseUnits = (units) => localStorage.setItem(KEPT, units);

// The unit to show in its place, and the factor on its numbers.
export const shownUnit = (unit) => (chosenUnits() === "us" && Object.hasOwn(US, unit) ? US[unit] : [unit, 1]);

// The same for a label such as "Shear, kN".
export function shownLabel(label) {
  const [, words, unit] = label.match(/^(.*, )(.*)$/) ?? ["", "", label];
  const [own, factor] = shownUnit(unit);
  return [words + own, factor];
}
