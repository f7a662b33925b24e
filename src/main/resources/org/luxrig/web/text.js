// How numbers and elements are written. Whatever comes from the bench is set as text, never as markup.

export const element = (id) => document.getElementById(id);

// A screen reader announces every change, so nothing is set that is there already.
export function write(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text;
}

export function writeOrHide(id, text) {
  write(id, text ?? '');
  element(id).hidden = !text;
}

export const decimal = (value) => (value == null ? '–' : value.toFixed(1).replace('-', '−'));

export const count = (value) => value.toLocaleString('en');

export const rate = (value) => (value >= 0.1 ? value.toFixed(2) : value.toExponential(1));

// The prefix that suits a quantity, with its factor.
export function prefixOf(value) {
  const group = Math.max(-3, Math.min(3, Math.floor(Math.log10(value) / 3)));
  return { prefix: ['n', 'µ', 'm', '', 'k', 'M', 'G'][group + 3], factor: 1000 ** group };
}

export function quantity(value, unit) {
  const { prefix, factor } = prefixOf(value);
  return `${Number((value / factor).toPrecision(6))} ${prefix}${unit}`;
}

export function errorRate(errors) {
  if (!errors) return { value: '–', interval: '' };
  const frames = `${count(errors.frameErrors)} of ${count(errors.frames)} frames`;
  return errors.frameErrors === 0
    ? { value: `< ${rate(errors.ferHigh)}`, interval: `95% upper bound; ${frames}` }
    : { value: rate(errors.fer), interval: `95%: ${rate(errors.ferLow)} to ${rate(errors.ferHigh)}; ${frames}` };
}
