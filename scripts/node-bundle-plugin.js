// Builds lib/node: the command line and the library as CommonJS chunks, which load-chunk.js runs from V8's code cache.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build } from 'vite';

const LIBRARY = { index: 'src/node/index.ts', experimental: 'src/experimental.ts' };
const COMMAND_LINE = {
  cli: 'src/cli/main.ts',
  'sweep-job': 'src/cli/sweep-job.ts',
  'sigint-thread': 'src/cli/sigint-thread.ts',
};

/** An ES module for each entry, with the same exports. */
const facades = {
  name: 'facades',
  generateBundle(_options, bundle) {
    const emit = (fileName, source) => this.emitFile({ type: 'asset', fileName, source });
    emit('load-chunk.js', readFileSync(new URL('load-chunk.js', import.meta.url)));
    for (const { isEntry, name, fileName, exports } of Object.values(bundle)) {
      if (!isEntry) continue;
      const names = exports.length > 0 ? `export const { ${exports.join(', ')} } = ` : '';
      emit(
        `${name}.js`,
        `import { loadChunk } from './load-chunk.js';\n\n${names}loadChunk('./${fileName}');\n`,
      );
    }
  },
};

export function nodeBundle() {
  let outer;
  return {
    name: 'node-bundle',
    configResolved: (config) => void (outer = config),
    async writeBundle() {
      await build({
        root: outer.root,
        configFile: false,
        publicDir: false,
        logLevel: 'warn',
        plugins: [facades],
        build: {
          ssr: true,
          target: outer.build.target,
          outDir: join(resolve(outer.root, outer.build.outDir), 'node'),
          emptyOutDir: true,
          rolldownOptions: {
            input: { ...LIBRARY, ...COMMAND_LINE },
            output: {
              format: 'cjs',
              strict: true,
              dynamicImportInCjs: false,
              entryFileNames: '[name].cjs',
              chunkFileNames: '[name]-[hash].cjs',
            },
          },
        },
      });
    },
  };
}
