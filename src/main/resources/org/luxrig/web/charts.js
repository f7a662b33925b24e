// The page's plots.
import uPlot from './uPlot.esm.js';
import { element, prefixOf } from './text.js';

const HISTORY_SECONDS = 60;
const FONT = '12px system-ui, sans-serif';
const colour = (name) => () => getComputedStyle(document.body).getPropertyValue(name);
const line = (name, more) => ({ stroke: colour(name), width: 1.5, points: { show: false }, ...more });
const plots = new Map();

function axis(label, more) {
  const rule = { stroke: colour('--line'), width: 1 };
  return { label, stroke: colour('--quiet'), font: FONT, labelFont: FONT, labelSize: 16, grid: rule, ticks: { ...rule, size: 4 }, ...more };
}

// Draws data in a box. The plot is made anew only when its labels change.
function plot(id, across, up, data, options) {
  const box = element(id);
  const size = { width: box.clientWidth, height: box.clientHeight };
  const key = [across, up, data.length, size.width, colour('--ink')()].join();
  if (plots.get(id)?.key === key) {
    plots.get(id).chart.setData(data);
    return;
  }
  plots.get(id)?.chart.destroy();
  const { x, y, xAxis, yAxis, series, hooks } = options;
  const settings = {
    ...size, series: [{}, ...series], hooks: hooks ?? {}, legend: { show: false }, cursor: { show: false }, padding: [8, 14, 0, 0],
    scales: { x: { time: false, ...x }, y: { ...y } },
    axes: [axis(across, { size: 24, ...xAxis }), axis(up, { size: 42, space: 24, ...yAxis })],
  };
  plots.set(id, { key, chart: new uPlot(settings, data, box) });
}

export function drawTrace(trace) {
  const samples = trace?.samples ?? [];
  const { prefix, factor } = prefixOf(trace ? samples.length / trace.sampleRate : 1);
  const data = [samples.map((_, n) => n / trace.sampleRate / factor), samples.map((value) => 100 * value)];
  plot('trace', `time (${prefix}s)`, 'ADC range (%)', data, { y: { range: [0, 100] }, series: [line('--first', { width: 1 })] });
}

export function drawSpectrum(spectrum) {
  const levels = spectrum?.db ?? [];
  const { prefix, factor } = prefixOf(spectrum ? spectrum.step * levels.length : 1);
  const range = (_, low, high) => (levels.length ? [20 * Math.floor(low / 20), 20 * Math.ceil(high / 20 + 0.01)] : [-100, 0]);
  plot('spectrum', `frequency (${prefix}Hz)`, 'power in a bin (dBFS)', [levels.map((_, k) => ((k + 1) * spectrum.step) / factor), levels], { y: { range }, series: [line('--first')] });
}

// Eyes and constellations are no functions of their x, so they are painted over an empty plot.
let strokes = [];

function paint(chart) {
  const { ctx, bbox } = chart;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  Object.assign(ctx, { strokeStyle: colour('--first')(), globalAlpha: 0.4, lineCap: 'round' });
  for (const points of strokes) {
    ctx.lineWidth = (points.length === 1 ? 3 : 1) * devicePixelRatio;
    ctx.beginPath();
    [points[0], ...points].forEach(([x, y], i) => ctx.lineTo(chart.valToPos(x, 'x', true) + (i ? 0 : 0.01), chart.valToPos(y, 'y', true)));
    ctx.stroke();
  }
  ctx.restore();
}

export function drawDiagram(view, eyes, constellation) {
  const options = (x, y) => ({ x: { range: x }, y: { range: y }, series: [{}], hooks: { draw: [paint] } });
  const empty = [[0, 1], [null, null]];
  if (view === 'constellation') {
    const [real, imaginary] = constellation ?? [[], []];
    // Levels with no quadrature are spread out, so that their clouds can be seen.
    const flat = imaginary.every((value) => value === 0);
    strokes = real.map((value, i) => [[value, flat ? (3.6 * i) / real.length - 1.8 : imaginary[i]]]);
    plot('diagram', 'in phase (unit energy)', flat ? 'symbols, in turn' : 'quadrature (unit energy)', empty, options([-2, 2], [-2, 2]));
  } else {
    strokes = (eyes?.[view === 'eye' ? 0 : 1] ?? []).map((trace) => trace.map((level, i) => [(2 * i) / (trace.length - 1) - 1, level]));
    plot('diagram', 'time (chips)', 'level (0 off, 1 on)', empty, options([-1, 1], [-0.6, 1.6]));
  }
}

const past = [];

export function drawHistory(errors) {
  const now = performance.now() / 1000;
  if (!past.length || now - past.at(-1).time > 0.2) past.push({ time: now, errors });
  while (now - past[0].time > HISTORY_SECONDS) past.shift();
  const data = [past.map(({ time }) => time - now), past.map((point) => point.errors?.fer || null), past.map((point) => point.errors?.ferHigh ?? null)];
  const decades = [1e-4, 1e-3, 1e-2, 1e-1, 1];
  plot('history', 'time (s); dashed: upper bound', 'frame error rate', data, {
    x: { range: [-HISTORY_SECONDS, 0] },
    y: { distr: 3, range: () => [5e-5, 1.3] },
    yAxis: { splits: () => decades, filter: (_, splits) => splits, values: () => ['1e-4', '1e-3', '0.01', '0.1', '1'] },
    series: [line('--first', { width: 2 }), line('--quiet', { width: 1, dash: [4, 3] })],
  });
}

export function drawTaps(comparison) {
  const sides = [comparison?.before, comparison?.after];
  const first = -1 - Math.max(0, ...sides.map((side) => side?.precursors ?? 0));
  const last = Math.max(4, ...sides.map((side) => (side ? side.taps.length - side.precursors : 0)));
  const lags = Array.from({ length: last - first + 1 }, (_, i) => first + i);
  const data = [lags, ...sides.map((side) => lags.map((lag) => (side ? (side.taps[lag + side.precursors] ?? 0) : null)))];
  const range = (_, low) => [Math.min(0, low ?? 0), 1];
  plot('taps', 'delay (chips)', 'tap (unit energy)', data, { y: { range }, xAxis: { incrs: [1, 2, 5, 10, 20, 50] }, series: [line('--second', { dash: [5, 3] }), line('--first')] });
}
