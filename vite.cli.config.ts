import { defineConfig } from 'vite';

/** Bundles the command line into lib/. The package's runtime dependencies stay outside. */
export default defineConfig({
  publicDir: false,
  build: {
    ssr: true,
    target: 'node20',
    outDir: 'lib',
    rolldownOptions: { input: { cli: 'src/cli/main.ts' } },
  },
});
