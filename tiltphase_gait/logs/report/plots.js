"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const COLOURS = ["#0072b2", "#d55e00", "#009e73"];
const EVENT_COLOURS = { fall: "#c00000", fault: "#b34700", warning: "#8a6d00", sign: "#555", task: "#00707a", command: "#00707a" };
const MODE_COLOURS = { rising: "#d9ecd0", standing: "#bfe0b0", walking: "#b5d7f0", playing: "#d9c9ef", relaxing: "#eee6c0", fallen: "#f2b8b8", disconnected: "#f0cfa0" };
const colourOf = kind => EVENT_COLOURS[kind] ?? "#6a4fb3";
const LEFT = 56, BOTTOM = 18, TOP = 4;

const text = atob(data.values), bytes = new Uint8Array(text.length);
for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
const values = new Float32Array(bytes.buffer), count = values.length / data.names.length;
const column = Object.fromEntries(data.names.map((name, k) => [name, values.subarray(k * count, (k + 1) * count)]));
const time = column.t, whole = [0, Math.max(time[count - 1], 0.01)];
let view = whole, drag = null;

function add(parent, tag, content = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = content;
  return element;
}

function indexAt(t) {
  let low = 0, high = count - 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (time[middle] < t) low = middle + 1; else high = middle;
  }
  return low;
}

function ticks(low, high, most) {
  const rough = (high - low) / most, decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find(k => k * decade >= rough * 0.999), marks = [];
  for (let k = Math.ceil(low / step); k * step <= high && marks.length < 50; k++) marks.push(+(k * step).toPrecision(8));
  return marks;
}

function drawModes(pen, x, height) {
  pen.textAlign = "left";
  data.modes.forEach(([start, name], k) => {
    const left = Math.max(x(start), LEFT), right = Math.min(x(data.modes[k + 1]?.[0] ?? whole[1]), x(view[1]));
    if (right <= left) return;
    pen.fillStyle = MODE_COLOURS[name] ?? "#e0e0e0";
    pen.fillRect(left, 0, right - left, height);
    pen.fillStyle = "#222";
    if (pen.measureText(name).width + 8 < right - left) pen.fillText(name, left + 5, 16);
  });
}

function draw({ canvas, lines }) {
  const width = canvas.clientWidth, height = canvas.clientHeight, pen = canvas.getContext("2d");
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  pen.scale(devicePixelRatio, devicePixelRatio);
  const first = Math.max(indexAt(view[0]) - 1, 0), last = indexAt(view[1]);
  let low = Infinity, high = -Infinity;
  for (const line of lines) {
    for (let i = first; i <= last; i++) {
      if (Number.isFinite(line.values[i])) [low, high] = [Math.min(low, line.values[i]), Math.max(high, line.values[i])];
    }
  }
  if (low > high) low = high = 0;
  const margin = Math.max(0.06 * (high - low), 0.02 * Math.abs(high), 5e-4);
  low -= margin;
  high += margin;
  const x = t => LEFT + (width - LEFT) * (t - view[0]) / (view[1] - view[0]);
  const y = v => TOP + (height - BOTTOM - TOP) * (high - v) / (high - low);

  pen.font = "11px system-ui, sans-serif";
  const rule = (colour, ...box) => { pen.fillStyle = colour; pen.fillRect(...box); pen.fillStyle = "#555"; };
  pen.textAlign = "right";
  for (const v of lines.length ? ticks(low, high, 5) : []) { rule("#e6e6e6", LEFT, y(v), width, 1); pen.fillText(v, LEFT - 6, y(v) + 4); }
  pen.textAlign = "center";
  for (const t of ticks(...view, width / 90)) { rule("#e6e6e6", x(t), 0, 1, height - BOTTOM); pen.fillText(t + " s", x(t), height - 4); }
  if (!lines.length) pen.fillText("Mode", LEFT / 2, 16);
  pen.rect(LEFT, 0, width, height - BOTTOM);
  pen.clip();
  if (!lines.length) drawModes(pen, x, height);
  for (const [t, kind] of data.events) rule(colourOf(kind), x(t) - 1, 0, kind === "fall" ? 2 : 1, height);
  pen.lineJoin = "round";
  for (const line of lines) {
    Object.assign(pen, { strokeStyle: line.colour, lineWidth: line.recorded ? 4 : 1, globalAlpha: line.recorded ? 0.25 : 1 });
    trace(pen, line.values, first, last, x, y);
  }
}

// Samples that share a pixel column are drawn as their range, which keeps long runs quick.
function trace(pen, series, first, last, x, y) {
  pen.beginPath();
  for (let i = first, joined = false; i <= last;) {
    const at = x(time[i]);
    let low = Infinity, high = -Infinity;
    do {
      if (series[i] < low) low = series[i];
      if (series[i] > high) high = series[i];
    } while (++i <= last && x(time[i]) < at + 1);
    if (low <= high) { pen[joined ? "lineTo" : "moveTo"](at, y(low)); pen.lineTo(at, y(high)); }
    joined = low <= high;
  }
  pen.stroke();
}

function show(range) {
  view = range;
  panels.forEach(draw);
}

function timeAt(event) {
  const box = event.target.getBoundingClientRect();
  return view[0] + (view[1] - view[0]) * (event.clientX - box.left - LEFT) / (box.width - LEFT);
}

function follow(event, panel) {
  const t = timeAt(event), i = indexAt(t);
  for (const line of panels.flatMap(each => each.lines)) {
    line.label.textContent = `${line.name} ${Number.isFinite(line.values[i]) ? line.values[i].toFixed(3) : "–"}`;
  }
  if (drag && event.shiftKey) {
    show(view.map(edge => edge + drag.t - t));
  } else if (drag) {
    draw(panel);
    const pen = panel.canvas.getContext("2d");
    Object.assign(pen, { globalAlpha: 0.15, fillStyle: "#000" });
    pen.fillRect(drag.x, 0, event.offsetX - drag.x, panel.canvas.clientHeight);
  }
}

// The strip of modes is a panel without lines.
const panels = [...data.modes.length ? [{ series: [] }] : [], ...data.panels].map(({ title, unit, series }) => {
  const section = add(document.querySelector("main"), "section"), header = add(section, "header");
  if (title) add(header, "h2", unit ? `${title} (${unit})` : title); else section.id = "mode";
  const lines = series.flatMap((name, k) => [`recorded_${name}`, name].filter(each => each in column).map(each => {
    const shown = each.slice(each.indexOf(":") + 1), label = add(header, "span", shown), recorded = each !== name;
    Object.assign(label.style, { color: COLOURS[k], opacity: recorded ? 0.6 : 1 });
    return { name: shown, values: column[each], colour: COLOURS[k], recorded, label };
  }));
  const canvas = add(section, "canvas"), panel = { canvas, lines };
  canvas.onpointerdown = event => { drag = { t: timeAt(event), x: event.offsetX }; canvas.setPointerCapture(event.pointerId); };
  canvas.onpointermove = event => follow(event, panel);
  canvas.onpointerup = event => {
    const zoom = drag && !event.shiftKey && Math.abs(event.offsetX - drag.x) > 4 && view[1] - view[0] > 0.05;
    show(zoom ? [drag.t, timeAt(event)].sort((a, b) => a - b) : view);
    drag = null;
  };
  canvas.ondblclick = () => show(whole);
  return panel;
});

document.querySelector("h1").textContent = document.title;
document.getElementById("summary").textContent = `${data.samples} samples over ${whole[1].toFixed(1)} s.`
  + (data.names.some(name => name.startsWith("recorded_")) ? " Thin lines are recomputed, and broad pale ones recorded." : "")
  + (data.thinned ? " Away from falls and faults only the extremes are kept; --detail SECONDS keeps more." : "");

function link(list, t, words) {
  const button = add(add(list, "li"), "button", `${t.toFixed(2)} s, ${words}`);
  button.onclick = () => show([t - 4, t + 2]);
  return button;
}

const findings = document.getElementById("findings");
data.what_if.forEach((words, k) => add(findings, k ? "p" : "h2", words));
for (const [heading, lines] of data.stories) {
  add(findings, "h2", heading);
  const list = add(findings, "ul");
  for (const [t, words] of lines) link(list, t, words);
}
if (data.extremes) add(findings, "p", data.extremes);
for (const [t, kind, message] of data.events) {
  link(document.getElementById("events"), t, `${kind}: ${message}`).style.color = colourOf(kind);
}
onresize = () => show(view);
show(whole);
