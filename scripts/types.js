// Writes the declarations that the package's entries need into lib/types.
import { join, posix } from 'node:path';
import ts from 'typescript';
import { fail, ROOT } from './run.js';

const ENTRIES = ['index', 'experimental'];
const RELATIVE_IMPORT = /((?:from |import\()['"])(\.{1,2}\/[^'"]+)/g;
/** An import for its side effects alone brings no types. */
const BARE_IMPORT = /^import ['"]\.[^'"]+['"];\r?\n/gm;

const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
const source = join(ROOT, 'src').replaceAll('\\', '/');
const program = ts.createProgram(
  ENTRIES.map((name) => `${source}/${name}.ts`),
  {
    ...ts.convertCompilerOptionsFromJson(config.compilerOptions, ROOT).options,
    types: [],
    noEmit: false,
    // `npm run typecheck` does the checking.
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
  },
);

// A set's loop also visits what is added on the way, so this reaches each file that a declaration imports.
const needed = new Set(ENTRIES);
for (const name of needed) {
  const { diagnostics } = program.emit(program.getSourceFile(`${source}/${name}.ts`), (_path, text) => {
    // Under Node's own resolution an import needs its file's ending.
    const withEndings = text.replace(BARE_IMPORT, '').replace(RELATIVE_IMPORT, (_all, opening, path) => {
      needed.add(posix.join(posix.dirname(name), path));
      return `${opening}${path}.js`;
    });
    ts.sys.writeFile(join(ROOT, 'lib', 'types', `${name}.d.ts`), withEndings);
  });
  if (diagnostics.length > 0) fail(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
}
