import { analyze } from '../../src/language/analyze';
import type { Model } from '../../src/model/model';
import type { Trajectory } from '../../src/model/trajectory';

/** Throws if the text is refused. */
export function modelOf(source: string): Model {
  const { model, diagnostics } = analyze(source);
  if (model) return model;
  throw new Error(diagnostics.map(({ span, message }) => `${span.line}: ${message}`).join('\n'));
}

export function writtenParameters(model: Model): Float64Array {
  return Float64Array.from(model.parameters.flatMap(({ value }) => value));
}

/** `at` gives the states and then the controls at each place, from 0 to 1, of an even mesh. */
export function trajectoryOf(
  model: Model,
  at: (place: number) => number[],
  variables: number[] = [],
): Trajectory {
  const { nodes } = model.phases[0];
  const mesh = Float64Array.from({ length: nodes }, (_, k) => k / (nodes - 1));
  const points = Array.from(mesh, (place) => Float64Array.from(at(place)));
  const states = points.map((point) => point.slice(0, model.states.length));
  const controls = points.map((point) => point.slice(model.states.length));
  return { variables: Float64Array.from(variables), phases: [{ mesh, states, controls }] };
}
