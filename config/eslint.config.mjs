// For the bench's page. It shares the emulator's ESLint, which .ci/run installs.
import js from '../firmware-interface/emulators/pico/node_modules/@eslint/js/src/index.js';

const browser = [
  'AbortSignal', 'DOMPoint', 'Option', 'devicePixelRatio', 'document', 'fetch', 'getComputedStyle', 'history', 'location',
  'performance', 'requestAnimationFrame', 'setTimeout',
];

export default [js.configs.recommended, { languageOptions: { globals: Object.fromEntries(browser.map((name) => [name, 'readonly'])) } }];
