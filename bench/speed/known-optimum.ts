import { readExpectation, shortfall } from '../../tests/support/expectation';

/** A peer's answer takes no check, and may miss the known optimum by this share, as its mesh is not ours. */
const PEER_TOLERANCE = 0.01;

/** How an objective falls short of what the text's header states; empty if it does not, or if there is no header. */
export function objectiveFailure(objective: number, source: string, isPeer: boolean): string {
  if (!/^# (optimum|at most|at least):/.test(source)) return '';
  const stated = readExpectation(source);
  const expected =
    isPeer && stated.kind === 'optimum'
      ? { ...stated, tolerance: Math.max(stated.tolerance, PEER_TOLERANCE) }
      : stated;
  return shortfall({ status: 'optimal', objective, blame: [], warnings: [] }, expected);
}
