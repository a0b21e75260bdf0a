import { readFileSync } from 'node:fs';
import { analyze, type Files } from '../../src/language/analyze';
import '../../src/language/load-all';
import { jacobian } from '../../src/symbolic/differentiate';
import { evaluate } from '../../src/symbolic/evaluate';

export const fixture = (name: string): string =>
  readFileSync(new URL(`../../src/language/robots/fixtures/${name}`, import.meta.url), 'utf8');

/** A URDF from its elements. */
export const urdf = (...elements: string[]): string => `<robot name="r">\n${elements.join('\n')}\n</robot>`;

export const link = (name: string, inner = ''): string => `<link name="${name}">${inner}</link>`;

export const MASS =
  '<inertial><origin xyz="0.1 0.2 0.3"/><mass value="1"/><inertia ixx="0.1" iyy="0.2" izz="0.25"/></inertial>';

export const joint = (name: string, type: string, parent: string, child: string, inner = ''): string =>
  `<joint name="${name}" type="${type}"><parent link="${parent}"/><child link="${child}"/>${inner}</joint>`;

/** Declares `arm` from r.urdf, and the controls `q`, `v` and `u` with an element for each joint. */
export const header = (robot = 'robot("r.urdf")'): string =>
  `const arm = ${robot}\nconst n = joint_count(arm)\ntime 0 to 1\ncontrol q[n], v[n], u[n]\n`;

/** An expression of `q`, `v` and `u`, as functions of those three joined end to end. Throws on an error. */
export function robotFunction(expression: string, files: Files, robot?: string) {
  const { model, diagnostics } = analyze(`${header(robot)}let answer = ${expression}`, files);
  if (!model) throw new Error(diagnostics.find(({ severity }) => severity === 'error')!.message);
  const symbols = model.controls.map(({ symbol }) => symbol);
  const { elements } = model.quantities.at(-1)!;
  const at = (point: number[]) => new Map(symbols.map((symbol, i) => [symbol, point[i] ?? 0]));
  let first: ReturnType<typeof jacobian> | undefined;
  return {
    model,
    elements,
    warnings: diagnostics
      .filter(({ code }) => code === 'robot' || code === 'guess')
      .map(({ message }) => message),
    value: (point: number[] = []) => evaluate(elements, at(point)),
    /** A row for each element. */
    slopes(point: number[]) {
      const { rows, columns, entries } = (first ??= jacobian(model.graph, elements, symbols));
      const dense = elements.map(() => symbols.map(() => 0));
      evaluate(entries, at(point)).forEach((value, k) => (dense[rows[k]][columns[k]] = value));
      return dense;
    },
  };
}

/** The largest difference, as a share of the largest true value or of 1. NaN if the sizes differ. */
export function gap(found: number[], truth: number[]): number {
  if (found.length !== truth.length) return NaN;
  const largest = (values: number[]) => values.reduce((a, b) => Math.max(a, Math.abs(b)), 0);
  return largest(truth.map((x, i) => found[i] - x)) / Math.max(1, largest(truth));
}
