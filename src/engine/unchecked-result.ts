import type { Interrupted } from '../interrupt/errors';
import type { Model } from '../model/model';
import type { Result, Snapshot } from '../result/result';
import { byParameter } from './parameters';
import type { Job } from './pass';

const NOTHING: Snapshot = {
  variables: {},
  nodes: { time: [], values: {} },
  trajectory: { time: [], values: {} },
  quantities: [],
  scene: [],
};

/** For a solve that was stopped with no time left for the check: the nodes of its best iterate, if it has one. */
export function uncheckedResult(model: Model, { log, parameters }: Job, stop: Interrupted): Result {
  const { objective, snapshot } = log.bestIterate?.() ?? {
    objective: NaN,
    snapshot: structuredClone(NOTHING),
  };
  const stopped = stop.kind === 'cancelled' ? 'Cancelled.' : stop.message;
  const held = log.bestIterate
    ? 'There was no time to check the best iterate, so only its values at the nodes are given.'
    : 'The solver had not reached its first iterate, so there is no trajectory.';
  log.interruption = { kind: stop.kind, reason: `${stopped} ${held}` };
  return log.stamp({
    format: 'brachis-result',
    version: 1,
    title: model.title,
    status: stop.kind,
    message: log.interruption.reason,
    objective,
    constraints: [],
    blame: [],
    warnings: [],
    ...snapshot,
    inputs: { source: model.source, params: byParameter(model, parameters) },
  });
}
