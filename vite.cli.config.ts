import { defineConfig } from 'vite';
import { nodeBundle } from './scripts/node-bundle-plugin.js';

/**
 * Bundles the library into lib/, for browsers and bundlers, and again with the command line into lib/node. The
 * package's runtime dependencies stay outside.
 */
export default defineConfig({
  publicDir: false,
  plugins: [nodeBundle()],
  build: {
    ssr: true,
    target: 'node20',
    outDir: 'lib',
    rolldownOptions: {
      input: { index: 'src/index.ts', experimental: 'src/experimental.ts' },
      // The library imports at once what the page loads on demand.
      checks: { ineffectiveDynamicImport: false },
    },
  },
});
