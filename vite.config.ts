import { fileURLToPath } from 'node:url';
import react from '@vitejs/plugin-react';
import { defineConfig, type Plugin } from 'vite';
import { offline } from './scripts/offline-plugin.js';
import { CONTENT_SECURITY_POLICY } from './src/formats/policy.ts';

/** Static hosts send no policy, so the built page carries its own. The development server needs inline scripts. */
const policy: Plugin = {
  name: 'content-security-policy',
  apply: 'build',
  transformIndexHtml: () => [
    { tag: 'meta', attrs: { 'http-equiv': 'Content-Security-Policy', content: CONTENT_SECURITY_POLICY } },
  ],
};

/** Every browser that runs the page reads WOFF2; KaTeX's older formats would triple its fonts. */
const woff2Only: Plugin = {
  name: 'woff2-only',
  enforce: 'pre',
  transform: (code, id) =>
    id.endsWith('katex.min.css') ? code.replace(/,url\([^)]+\.(woff|ttf)\) format\("\w+"\)/g, '') : undefined,
};

/** WebKit runs a worker's entry a second time if a chunk that is loaded later imports it, so the entry holds no shared code. */
const workerCode = {
  name: 'worker-code',
  tags: ['$initial' as const],
  test: (id: string): boolean => !/\.worker\.ts$|monaco-editor/.test(id),
};

export default defineConfig({
  base: './',
  plugins: [react(), policy, woff2Only, offline()],
  // The page fetches a body's ephemeris only when a problem uses it.
  resolve: {
    alias: { './ephemeris-files': fileURLToPath(new URL('workers/ephemeris-files.ts', import.meta.url)) },
  },
  worker: { format: 'es', rolldownOptions: { output: { codeSplitting: { groups: [workerCode] } } } },
  build: {
    target: 'es2023',
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    // Monaco and Plotly are large, and load lazily.
    chunkSizeWarningLimit: 4000,
    license: { fileName: 'licenses.txt' },
  },
});
