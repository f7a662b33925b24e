// The plan of a virtual room, on which the receiver is dragged or moved with the arrow keys.
import { element, write } from './text.js';

const SIDE = 210;
const OUTSIDE = 56;
const KEY_METRES = 0.25;
const KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

let room;
let dragging = false;
// Where this page has put the receiver, until the bench has heard of it.
let held;
let unsent;
let sending = false;

const scale = () => SIDE / Math.max(room.size[0], room.size[1]);
const toPlan = ([x, y]) => [x * scale(), (room.size[1] - y) * scale()];

function set(id, attributes) {
  Object.entries(attributes).forEach(([name, value]) => element(id).setAttribute(name, value));
}

export function drawPlan(latest) {
  room = latest;
  element('room').hidden = !room;
  if (!room) return;
  const [width, height] = toPlan([room.size[0], 0]);
  const [cx, cy] = toPlan(room.led);
  const place = held ?? room.receiver;
  set('plan', { viewBox: `${-OUTSIDE - 36} -12 ${width + OUTSIDE + 76} ${height + 36}` });
  set('floor', { width, height });
  set('glow', { cx, cy, r: 0.7 * SIDE });
  set('led', { transform: `translate(${cx},${cy})` });
  set('photodiode', { transform: `translate(${place ? toPlan(place) : [-OUTSIDE, height / 2]})` });
  set('outside', { x: -OUTSIDE, y: height / 2 + 28, visibility: place ? 'hidden' : 'visible' });
  set('width', { x: width / 2, y: height + 17 });
  set('depth', { x: width + 20, y: height / 2 });
  write('width', `${room.size[0]} m`);
  write('depth', `${room.size[1]} m`);
  write('place', place ? `Receiver at x ${place[0].toFixed(2)} m, y ${place[1].toFixed(2)} m` : 'Drag the receiver from its own room into this one.');
  element('home').setAttribute('aria-disabled', !room.moved);
}

// Moves are sent one at a time, and only the latest of those that wait.
async function move(place, post) {
  held = unsent = place.map((metres, i) => Math.max(0, Math.min(room.size[i], metres)));
  drawPlan(room);
  if (sending) return;
  sending = true;
  while (unsent) {
    const [x, y] = unsent;
    unsent = undefined;
    await post('settings', { x, y });
  }
  sending = false;
  room.receiver = held ?? room.receiver;
  if (!dragging) held = undefined;
}

export function enablePlan(post) {
  const plan = element('plan');
  const follow = (event) => {
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(plan.getScreenCTM().inverse());
    if (point.x > -OUTSIDE / 2) move([point.x / scale(), room.size[1] - point.y / scale()], post);
  };
  element('floor').addEventListener('click', follow);
  const receiver = element('photodiode');
  receiver.addEventListener('pointerdown', (event) => {
    dragging = true;
    receiver.setPointerCapture(event.pointerId);
  });
  receiver.addEventListener('pointermove', (event) => dragging && follow(event));
  receiver.addEventListener('lostpointercapture', () => {
    dragging = false;
    if (!sending) held = undefined;
  });
  receiver.addEventListener('keydown', (event) => {
    const step = KEYS[event.key];
    if (!step) return;
    event.preventDefault();
    const from = held ?? room.receiver;
    move(from ? from.map((metres, i) => metres + KEY_METRES * step[i]) : room.led.slice(0, 2), post);
  });
  element('home').addEventListener('click', () => post('settings', { home: true }));
}
