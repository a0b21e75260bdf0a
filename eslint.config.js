import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import tseslint from 'typescript-eslint';

const TESTS = ['**/*.test.{ts,tsx}', 'tests/**', 'e2e/**'];
const PLATFORMS = ['src/app/**', 'src/cli/**', 'src/node/**', 'workers/**'];

// Import rules cannot see globals, and one tsconfig gives every file the types of both the DOM and Node.
const DOM_GLOBALS = [
  'window',
  'document',
  'self',
  'navigator',
  'location',
  'localStorage',
  'sessionStorage',
  'indexedDB',
  'Worker',
  'requestAnimationFrame',
];
const NETWORK_GLOBALS = ['fetch', 'XMLHttpRequest', 'WebSocket'];
const NODE_GLOBALS = ['process', 'Buffer', 'global', 'require', 'setImmediate', '__dirname', '__filename'];

export default defineConfig(
  globalIgnores(['dist', 'lib', '**/target', 'test-results', 'playwright-report']),
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    rules: {
      'no-eval': 'error',
      'no-new-func': 'error',
      'no-implied-eval': 'error',
      eqeqeq: ['error', 'smart'],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['**/*.{js,cjs}'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly', URL: 'readonly' } },
  },
  {
    files: ['{src,workers,bench}/**/*.{ts,tsx}'],
    ignores: TESTS,
    rules: { '@typescript-eslint/explicit-function-return-type': 'error' },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    ignores: [...TESTS, ...PLATFORMS],
    rules: { 'no-restricted-globals': ['error', ...DOM_GLOBALS, ...NETWORK_GLOBALS, ...NODE_GLOBALS] },
  },
  { files: ['src/app/**/*.{ts,tsx}'], extends: [reactHooks.configs.flat.recommended] },
);
