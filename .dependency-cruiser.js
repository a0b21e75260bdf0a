/** The portable folders of src/. Each may import only from those before it. */
const LAYERS = [
  'interrupt',
  'math',
  'symbolic',
  'model',
  'language',
  'kernel',
  'numerics',
  'discretize',
  'conic',
  'result',
  'simulate',
  'verify',
  'nlp',
  'scp',
  'engine',
  'analysis',
  'formats',
  'handoff',
  'batch',
  'library',
  'editor',
];

/** In these, not even types may be imported in a circle. */
const SOLVER = ['math', 'discretize', 'conic', 'simulate', 'verify', 'nlp', 'scp', 'engine'];

const folders = (names) => `^src/(${names.join('|')})/`;
const PORTABLE = folders(LAYERS);
const ENTRIES = '^src/(index|experimental)\\.ts$';
const CLARABEL = '^clarabel-wasm/clarabel\\.wasm';
const PAGE = '^(src/app|workers)/';
const TEST = '\\.test\\.tsx?$';

const rule = (name, from, to) => ({ name, severity: 'error', from: { pathNot: TEST, ...from }, to });

export default {
  forbidden: [
    ...LAYERS.map((layer, index) =>
      rule(
        `${layer}-imports-only-earlier-folders`,
        { path: folders([layer]) },
        { dependencyTypes: ['local'], pathNot: [folders(LAYERS.slice(0, index + 1)), CLARABEL] },
      ),
    ),
    rule(
      'portable-code-knows-no-platform',
      { path: PORTABLE },
      {
        dependencyTypesNot: ['local'],
        pathNot: 'node_modules/(fflate|read-excel-file|chevrotain|yaml|@mcap/core|@rgrove/parse-xml)/',
      },
    ),
    rule('library-is-portable', { path: ENTRIES }, { pathNot: PORTABLE }),
    rule('page-knows-no-node', { path: PAGE }, { dependencyTypes: ['core'] }),
    rule('page-knows-no-cli', { path: PAGE }, { path: '^src/(cli|node)/' }),
    rule('workers-know-no-page', { path: '^workers/' }, { path: '^src/app/' }),
    rule('cli-knows-no-page', { path: '^src/(cli|node)/' }, { path: PAGE }),
    rule('cli-needs-only-runtime-packages', { path: '^src/cli/' }, { dependencyTypes: ['npm-dev'] }),
    rule('source-imports-no-test', {}, { path: `${TEST}|^(tests|e2e|bench)/` }),
    rule('no-cycles-in-the-solver', { path: folders(SOLVER) }, { circular: true }),
    rule('no-cycles', {}, { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } }),
  ],
  options: {
    doNotFollow: { path: 'node_modules|^(tests|e2e|bench)/' },
    tsConfig: { fileName: 'tsconfig.json' },
    // Imports of types count too.
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'default', 'types'] },
  },
};
