// Shows the bench's state, and passes on what the user does. The bench holds all state, so every tab shows the same.
import { drawDiagram, drawHistory, drawSpectrum, drawTaps, drawTrace } from './charts.js';
import { drawPlan, enablePlan } from './plan.js';
import { showRuns } from './runs.js';
import { count, decimal, element, errorRate, quantity, write, writeOrHide } from './text.js';

const METER = { low: -10, high: 40 };
const RETRY_MILLIS = 1000;
const STATUS = { live: 'Live', off: 'Dark', opening: 'Opening', unplugged: 'Unplugged', failed: 'Failed', lost: 'No connection' };
const LOST = 'luxrig does not answer. Check that "luxrig serve" still runs. If it has ended, the light is off.';

let state = { lit: true, sequence: -1 };

async function call(path, options) {
  const response = await fetch(`api/${path}`, { signal: AbortSignal.timeout(15000), ...options });
  const answer = await response.json();
  if (!response.ok) throw new RangeError(answer.error);
  return answer;
}

const reason = (error) => (error instanceof RangeError ? error.message : LOST);

async function postNow(path, body) {
  try {
    await call(path, { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) });
    writeOrHide('refusal', null);
  } catch (error) {
    writeOrHide('refusal', reason(error));
  }
}

let queue = Promise.resolve();
let waiting = 0;

// Requests that are sent together can overtake each other, and leave the LED brighter than the slider says.
function post(path, body = {}) {
  waiting++;
  queue = queue.then(() => postNow(path, body)).then(() => waiting--);
  return queue;
}

// This waits for nothing. It is said again behind any requests that do, since one of them may turn the light on.
function lightOff() {
  if (waiting) postNow('light', { on: false });
  post('light', { on: false });
}

function showMeter() {
  const part = (db) => `${Math.max(0, Math.min(100, (100 * (db - METER.low)) / (METER.high - METER.low)))}%`;
  write('snr', decimal(state.snrDb));
  write('peak', decimal(state.peakSnrDb));
  element('level').style.width = part(state.snrDb ?? METER.low);
  element('hold').style.left = part(state.peakSnrDb ?? METER.low);
  element('meter').ariaValueNow = Math.round(state.snrDb ?? METER.low);
  const blind = state.status === 'live' && state.snrDb == null;
  writeOrHide('saturation', state.saturation ? 'Saturation: samples are clipped. Lower the amplitude or the gain, or shade the receiver.' : blind ? 'No signal. Point the photodiode at the LED, or lower the symbol rate.' : null);
}

// A field is left alone while it has the focus, so that typing is not overwritten.
function fill(id, value) {
  if (document.activeElement !== element(id) && value != null) element(id).value = value;
}

function showControls() {
  const receivers = element('receiver');
  if ([...receivers.options].map((option) => option.value).join() !== state.receivers.join()) {
    receivers.replaceChildren(...state.receivers.map((name) => new Option(name)));
  }
  if (['adapted', 'trained'].includes(state.scheme) && !element('schemes').querySelector(`[data-${state.scheme}]`)) {
    element('schemes').appendChild(new Option(state.scheme)).dataset[state.scheme] = true;
  }
  fill('scheme', state.scheme);
  fill('receiver', state.receiver);
  element('amplitude').max = state.maxAmplitude ?? 1;
  fill('amplitude', state.amplitude);
  write('amplitude-shown', state.amplitude ? `${Math.round(100 * state.amplitude)}%${state.bias ? ` on a bias of ${Math.round(100 * state.bias)}%` : ''}` : '');
  fill('symbolRate', state.symbolRate && quantity(state.symbolRate, 'Hz'));
  // These stay focusable, so that a keyboard does not lose its place while the bench is busy.
  const ready = state.status === 'live' && !state.errand;
  Object.entries({ calibrate: ready, adapt: ready && state.adaptable, train: ready && state.trainable, tune: ready, send: ready, cancel: state.errand }).forEach(([id, enabled]) => {
    element(id).ariaDisabled = !enabled;
  });
  write('task', state.errand?.task ?? (state.adaptable ? '' : 'This scheme needs no adapting: calibrate again.'));
  element('progress').hidden = !state.errand;
  element('progress').value = state.errand?.fraction ?? 0;
  writeOrHide('notice', state.notice);
}

function showResults() {
  const running = errorRate(state.errors);
  write('fer', running.value);
  write('interval', state.calibrated ? running.interval || 'Waiting for frames' : 'Calibrate to start counting.');
    const bits = state.errors && errorRate({ ...state.errors, fer: state.errors.ber, ferLow: state.errors.berLow, ferHigh: state.errors.berHigh });
  write('bit-errors', bits ? `Bit error rate ${bits.value}${state.evm == null ? '' : `, EVM ${decimal(100 * state.evm)}%`}` : '');
  for (const side of ['before', 'after']) {
    const found = errorRate(state.comparison?.[side]);
    write(side, found.value);
    write(`${side}-interval`, found.interval);
  }
  write('comparison-title', state.comparison ? `Frame error rate around ${{ adapt: 'adapting', train: 'training', tune: 'tuning' }[state.comparison.name] ?? 'calibrating'}` : 'Before and after');
  write('rounds', (state.comparison?.rounds ?? []).map((round) => `${round}.`).join(' '));
  const findings = state.comparison?.after?.findings ?? [];
  write('findings', findings.length ? `Calibration found: ${findings.join('; ')}.` : '');
  element('save-calibration').hidden = !state.calibrated;
  element('save-model').hidden = !state.adaptable;
  const message = state.message;
  write('arrived', message?.text ?? '');
  write('delivery', message ? `${count(message.bytes)} bytes in ${count(message.packets)} packet(s), of which ${count(message.retransmissions)} failed.` : '');
}

let hadConstellation = false;

function showCharts() {
  // The diagram follows the scheme when that gains or loses a constellation.
  if (state.status === 'live' && Boolean(state.constellation) !== hadConstellation) {
    hadConstellation = !hadConstellation;
    element('view').value = hadConstellation ? 'constellation' : 'equalised';
  }
  element('view').options[2].disabled = !hadConstellation;
  drawTrace(state.trace);
  drawSpectrum(state.spectrum);
  drawDiagram(element('view').value, state.eyes, state.constellation);
  drawHistory(state.errors);
  drawTaps(state.comparison);
  drawPlan(state.room);
}

function showStatus() {
  write('rig', state.rig ?? '');
  element('rig').title = state.device ?? '';
  write('status', state.status === 'live' && state.errand ? 'Busy' : STATUS[state.status]);
  element('status').dataset.status = state.status;
  writeOrHide('problem', state.status === 'unplugged' ? `${state.problem}. The bench goes on by itself when the rig is back.` : state.problem);
  element('light-on').hidden = state.lit;
}

async function follow() {
  for (;;) {
    try {
      state = await call(`state?after=${state.sequence}`);
    } catch (error) {
      state = { ...state, sequence: -1, status: 'lost', problem: reason(error), snrDb: null, errors: null, trace: null, spectrum: null, eyes: null, errand: null };
      await new Promise((resume) => setTimeout(resume, RETRY_MILLIS));
    }
    showStatus();
    if (state.receivers) [showMeter, showControls, showResults, showCharts].forEach((show) => show());
    // A hidden tab gets no frames, and so asks for nothing.
    await new Promise(requestAnimationFrame);
  }
}

async function list() {
  try {
    showRuns((await call('runs')).runs);
    element('schemes').replaceChildren(...(await call('schemes')).schemes.map((name) => new Option(name)));
  } catch (error) {
    writeOrHide('refusal', reason(error));
  }
}

const enabled = (id) => element(id).ariaDisabled !== 'true';

// Two buttons, so that a second click or a stale page can never turn the light back on.
element('light-off').addEventListener('click', lightOff);
element('light-on').addEventListener('click', () => post('light', { on: true }));
['reset-peak', 'calibrate', 'adapt', 'train', 'tune', 'cancel'].forEach((id) => element(id).addEventListener('click', () => enabled(id) && post(id)));
['scheme', 'receiver', 'amplitude', 'symbolRate'].forEach((id) => element(id).addEventListener('change', () => element(id).value && post('settings', { [id]: element(id).value.trim() })));
// A list offers only what matches the field, so the field is emptied while the user chooses.
element('scheme').addEventListener('pointerdown', () => {
  if (document.activeElement !== element('scheme')) Object.assign(element('scheme'), { placeholder: state.scheme, value: '' }).focus();
});
element('sending').addEventListener('submit', (event) => {
  event.preventDefault();
  if (enabled('send')) post('send', { text: element('text').value });
});
element('refresh').addEventListener('click', list);
enablePlan(post);
// The token has become a cookie, and need not stay in the address bar.
history.replaceState(null, '', location.pathname);
list();
follow();
