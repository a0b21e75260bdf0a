import type { ConicSolver } from '../conic/solver';
import { compile, type Problem } from '../engine/problem';
import type { Files } from '../language/files';
import type { Result } from '../result/result';
import { describingFunction } from './describing-function';
import { checkGradients, type GradientRow } from './gradient-check';
import { trackingGains, type GainOptions, type Gains } from './gains';
import { linearize, type Linearization } from './linearize';
import { responses, type ResponseOptions } from './responses';
import { simulate, type Simulated, type SimulateOptions } from './simulate';

const AMPLITUDES = 60;

export type ResponseRequest = Required<ResponseOptions>;

export interface Curves {
  x: number[];
  traces: { label: string; y: number[] }[];
}

interface Text {
  source: string;
  files?: Files;
}

/** A result, and the text that it answers. */
export interface Subject extends Text {
  result: Result;
}

/** A distinct optimum, and how many starts reached it. */
export interface Found {
  result: Result;
  count: number;
}

/** Each rejects with a message for users. */
export interface AnalysisService {
  response(subject: Subject, request: ResponseRequest): Curves;
  describingFunction(subject: Subject, name: string, largest: number): Curves;
  simulate(text: Text, options: SimulateOptions): Simulated;
  linearize(subject: Subject, at: number): Linearization;
  gains(subject: Subject, options: GainOptions): Gains;
  gradients(subject: Subject): Promise<GradientRow[]>;
  multiStart(subject: Subject, starts: number): Promise<Found[]>;
}

function problemOf({ source, files }: Text, starts = 1): Problem {
  const { problem, diagnostics } = compile(source, files);
  if (!problem) throw new Error(diagnostics[0].message);
  problem.model.settings.starts = starts;
  return problem;
}

export function createAnalysisService(loadConic: () => Promise<ConicSolver>): AnalysisService {
  return {
    response(subject, request): Curves {
      const { time, traces } = responses(problemOf(subject).model, subject.result, request);
      return { x: time, traces: traces.map(({ output, values }) => ({ label: output, y: values })) };
    },
    describingFunction({ source, files, result }, name, largest): Curves {
      const amplitudes = Array.from({ length: AMPLITUDES }, (_, k) => (largest * (k + 1)) / AMPLITUDES);
      const { gains } = describingFunction(source, { name, amplitudes, files, params: result.inputs.params });
      return { x: amplitudes, traces: [{ label: `gain of ${name}`, y: gains }] };
    },
    simulate: (text, options) => simulate(problemOf(text).model, options),
    linearize: (subject, at) => linearize(problemOf(subject).model, subject.result, { at }),
    gains: (subject, options) => trackingGains(problemOf(subject).model, subject.result, options),
    gradients: async (subject) => checkGradients(problemOf(subject), subject.result, await loadConic()),
    async multiStart(subject, starts): Promise<Found[]> {
      const options = { conic: await loadConic(), params: subject.result.inputs.params };
      const best = await problemOf(subject, starts).solve(options);
      // An optimum comes as its nodes alone. Starting from them gives the whole result, to draw.
      const single = problemOf(subject);
      const found: Found[] = [];
      for (const { nodes, variables, count } of best.optima ?? []) {
        const warmStart = { ...best, nodes, variables, multipliers: undefined };
        found.push({
          result: found.length === 0 ? best : await single.solve({ ...options, warmStart }),
          count,
        });
      }
      return found;
    },
  };
}
