import js from '@eslint/js';

// Importing node:process would open standard input and output as streams, and make them blocking.
export default [js.configs.recommended, { languageOptions: { globals: { process: 'readonly' } } }];
