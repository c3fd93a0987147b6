// Drawing the service's charts. The report holds this file too, so it imports nothing.

// Okabe and Ito's colours, and a dash for each, so that no line is known by its colour alone.
const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"];
const DASHES = ["solid", "dash", "dashdot", "dot"];
const SETTINGS = { responsive: true, displayModeBar: false };
const LETTERS_IN_A_LEGEND = 150;

// Plotly reads a few tags in its labels, and placeholders in some.
const asText = (text) => String(text).replace(/[&<>%]/g, (mark) => `&#${mark.charCodeAt(0)};`);

// Three digits, or as many as keep a value that is past the limit from reading as the limit.
function labelOf(value, limit) {
  let digits = 3;
  while (limit && value > limit && Number(value.toPrecision(digits)) <= limit) digits += 1;
  return value.toLocaleString("en", { maximumSignificantDigits: digits });
}

// `known` lists the names under the bars, so that a foundation keeps its colour from chart to chart.
function traceOf(chart, series, index, known) {
  const colourOf = (name, place) => COLOURS[(known.includes(name) ? known.indexOf(name) : place) % COLOURS.length];
  // A target's marker takes the colour of the curve that it lies on.
  const own = chart.series.findIndex((other) => series.x.length === 1 && series.name.startsWith(`${other.name}, `));
  const colour = own < 0 ? colourOf(series.name, index) : colourOf(chart.series[own].name, own);
  const shared = { name: asText(series.name), y: series.y };
  if (chart.bars) {
    const one = chart.series.length === 1;
    const marker = { color: one ? series.x.map(colourOf) : colour };
    const text = one ? series.y.map((value) => labelOf(value, chart.limit)) : [];
    const beneathDots = { textposition: "auto", insidetextanchor: "start", textfont: { color: "#1b2026" }, marker: { ...marker, opacity: 0.5 } };
    return { ...shared, type: "bar", x: series.x.map(asText), marker, text, cliponaxis: false, ...(chart.dots.length ? beneathDots : { textposition: "outside" }) };
  }
  return {
    ...shared,
    x: series.x,
    mode: series.x.length === 1 ? "markers" : series.markers ? "lines+markers" : "lines",
    showlegend: own < 0,
    marker: { color: colour, size: series.x.length === 1 ? 10 : 5 },
    line: { color: colour, width: series.faint ? 1 : 2, dash: series.faint ? "solid" : DASHES[index % DASHES.length] },
  };
}

// Each record's own point, beside the median.
function dotsOf(chart, dots, known) {
  const own = chart.series.findIndex((series) => series.name === dots.name);
  const colour = COLOURS[(known.includes(dots.name) ? known.indexOf(dots.name) : Math.max(own, 0)) % COLOURS.length];
  const marker = chart.bars ? { color: "#1b2026", size: 5 } : { color: colour, size: 4, opacity: 0.45 };
  return { name: "a record", x: chart.bars ? dots.x.map(asText) : dots.x, y: dots.y, mode: "markers", marker, showlegend: false };
}

function figureIn(parent, title) {
  const [figure, caption, plot] = ["figure", "figcaption", "div"].map((tag) => document.createElement(tag));
  caption.textContent = title;
  plot.setAttribute("role", "img");
  plot.setAttribute("aria-label", title);
  figure.append(caption, plot);
  parent.append(figure);
  return plot;
}

export function clearCharts(parent) {
  parent.querySelectorAll(".js-plotly-plot").forEach((plot) => Plotly.purge(plot));
  parent.replaceChildren();
}

export function drawCharts(parent, charts) {
  clearCharts(parent);
  // Every figure is placed first, so that each is drawn at its final width.
  const isOneSet = (chart) => chart.bars && chart.series.length === 1;
  const plots = charts.map((chart) => figureIn(parent, [chart.title, isOneSet(chart) && chart.series[0].name].filter(Boolean).join(": ")));
  const known = charts.find((chart) => chart.bars)?.series[0].x ?? [];
  charts.forEach((chart, index) => {
    const axis = (label) => ({ title: { text: asText(label), standoff: 6 }, automargin: true, gridcolor: "#e9ecef", exponentformat: "power" });
    // Where a legend would leave no room, pointing at a line names it.
    const names = chart.series.filter((series) => series.x.length > 1 || chart.bars).map((series) => series.name).join("");
    const layout = {
      height: names.length > LETTERS_IN_A_LEGEND / 2 ? 380 : 300,
      hoverlabel: { namelength: -1 },
      margin: { t: 14, r: 14, b: 10, l: 10 },
      font: { family: "system-ui, sans-serif", size: 12 },
      showlegend: names.length > 0 && names.length <= LETTERS_IN_A_LEGEND && !isOneSet(chart),
      legend: { orientation: "h", y: 1, yanchor: "bottom" },
      xaxis: { ...axis(chart.x_label), type: chart.bars ? "category" : chart.log_x ? "log" : "linear", rangemode: "tozero", dtick: chart.log_x ? 1 : null },
      yaxis: { ...axis(chart.y_label), rangemode: "tozero" },
      shapes: chart.limit ? [{ type: "line", xref: "paper", x0: 0, x1: 1, y0: chart.limit, y1: chart.limit, line: { dash: "dash", width: 1 } }] : [],
    };
    if (isOneSet(chart) && chart.series[0].x.length === 1) layout.xaxis.range = [-1.5, 1.5]; // or a lone bar fills the chart
    Plotly.newPlot(plots[index], [...chart.series.map((series, place) => traceOf(chart, series, place, known)), ...chart.dots.map((dots) => dotsOf(chart, dots, known))], layout, SETTINGS);
  });
}
