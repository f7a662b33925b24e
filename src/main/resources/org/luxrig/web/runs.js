// The list of past runs.
import { element } from './text.js';

const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

function row(run) {
  const tick = make('input', { type: 'checkbox', name: 'run', value: run.name, ariaLabel: `Overlay ${run.name}` });
  const link = make('a', { href: `report?run=${encodeURIComponent(run.name)}`, target: '_blank', textContent: run.name });
  const about = [run.title, new Date(run.changed).toLocaleString(), ...(run.finished ? [] : ['not finished'])].join(' · ');
  const item = make('li');
  item.append(tick, link, make('span', { className: 'quiet', textContent: about }));
  return item;
}

function noteTicks() {
  element('overlay').disabled = element('runs').querySelectorAll(':checked').length < 2;
}

export function showRuns(runs) {
  const none = make('li', { className: 'quiet', textContent: 'There is none in this folder. luxrig run, demo and measure --out make them.' });
  element('runs').replaceChildren(...(runs.length ? runs.map(row) : [none]));
  element('runs').onchange = noteTicks;
  noteTicks();
}
