// Prints a problem's model as JSON, for collocation.py.
import { readFileSync } from 'node:fs';
import { analyze } from '../../src/language/analyze';
import { modelJson } from './model-json';

const { model, diagnostics } = analyze(readFileSync(process.argv[2], 'utf8'));
if (!model) throw new Error(diagnostics.map(({ span, message }) => `${span.line}: ${message}`).join('\n'));
console.log(modelJson(model));
