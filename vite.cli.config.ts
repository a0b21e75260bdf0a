import { defineConfig } from 'vite';

/** Bundles the command line and the library into lib/. The package's runtime dependencies stay outside. */
export default defineConfig({
  publicDir: false,
  build: {
    ssr: true,
    target: 'node20',
    outDir: 'lib',
    rolldownOptions: {
      input: { cli: 'src/cli/main.ts', index: 'src/index.ts', experimental: 'src/experimental.ts' },
    },
  },
});
