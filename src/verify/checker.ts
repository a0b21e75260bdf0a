import { compiledKernels } from '../kernel/compile';
import type { Kernel, KernelSet } from '../kernel/kernel';
import { NO_BOUND, nodeIndex, parameterSymbols, type Model } from '../model/model';
import type { Trajectory } from '../model/trajectory';
import { DEFECT_TOLERANCE, findDefects } from './defects';
import { guidesOf } from './guides';
import { channelOf, Probe, type Channel } from './probe';
import { requirementsOf, type Condition, type Requirement } from './requirements';
import { Scanner } from './scanner';
import { intervalCount, Simulation } from './simulation';
import type { Finding, Verdict } from './verdict';
import { CONSTRAINT_TOLERANCE, mergeSpans, Watch, type TimeSpan } from './watch';
import { figure, when } from './wording';

export type { Defect, Finding, Verdict } from './verdict';

/** Each interval is read at no fewer places than this. */
const PARTS = 8;
/** For the whole trajectory: explicit steps, and readings in search of peaks. Each is about a second's work. */
const STEP_BUDGET = 500_000;
const READING_BUDGET = 500_000;
const LEAST_READINGS = 2000;
/** Binding times that are no more than an interval apart, give or take rounding, make one span. */
const NEIGHBOURLY = 1 + 1e-9;

/** The independent check: whether a trajectory obeys a model, between its nodes too. */
export class Checker {
  private readonly kernels: KernelSet;
  private readonly simulation: Simulation;
  private readonly requirements: Requirement[];
  /** In the order of their channels. The continuous ones lead the instant ones, and are the scanner's. */
  private readonly instantConditions: Condition[];
  private readonly globalConditions: Condition[];
  /** The instant conditions, then the samples. */
  private readonly instant: Probe;
  /** The global conditions, then each phase's start minus its end, then the objective. */
  private readonly global: Probe;
  private readonly scanner: Scanner;
  private readonly bounds: Condition[];
  private readonly boundValues: Kernel;

  constructor(private readonly model: Model) {
    const { graph } = model;
    const kernels = (this.kernels = compiledKernels(parameterSymbols(model)));
    this.simulation = new Simulation(model, kernels, model.integrals);
    this.requirements = requirementsOf(model);
    const conditions = this.requirements.flatMap((requirement) => requirement.conditions);
    const ofKind = (kind: string): Condition[] => conditions.filter(({ scope }) => scope.kind === kind);
    const channel = ({ row }: Condition): Channel => channelOf(graph, row.left, row.right);
    const continuous = ofKind('continuous');
    this.instantConditions = [...continuous, ...ofKind('nodes')];
    this.globalConditions = ofKind('global');

    const { symbols, moving } = this.simulation.dynamics;
    const channels = this.instantConditions.map(channel);
    const samples = model.samples.map(({ expr }) => channelOf(graph, expr));
    this.instant = new Probe(kernels, symbols, [...channels, ...samples]);
    const residuals = channels.slice(0, continuous.length).map(({ value }) => value);
    this.scanner = new Scanner(graph, kernels, symbols, residuals, guidesOf(graph, residuals, moving));

    const globalSymbols = [...model.variables, ...model.samples, ...model.integrals].map(
      ({ symbol }) => symbol,
    );
    this.global = new Probe(kernels, globalSymbols, [
      ...this.globalConditions.map(channel),
      ...model.phases.map(({ start, end }) => channelOf(graph, start, end)),
      channelOf(graph, model.objective?.expr ?? graph.zero),
    ]);
    this.bounds = conditions.filter(({ bound }) => bound);
    this.boundValues = kernels.add(
      [],
      this.bounds.map(({ bound }) => bound!.value),
    );
    kernels.link();
  }

  /** `scaleFloors` holds, for each state, then control, then variable, a magnitude below which its scale is not taken. */
  check(trajectory: Trajectory, parameters: Float64Array, scaleFloors: Float64Array): Verdict {
    const { model, simulation } = this;
    this.kernels.setParameters(parameters);
    simulation.run(trajectory, scaleFloors, PARTS, STEP_BUDGET);
    const { defects, worstDefect, reason: defectReason } = findDefects(model, trajectory, simulation);

    this.measureScales(scaleFloors);
    const watches = new Map<Condition, Watch>();
    this.instantConditions.forEach((condition, i) => {
      watches.set(condition, new Watch(condition.row.relation, this.instant.scales[i]));
    });
    this.boundValues.run();
    const absent = this.bounds.filter((_, i) => Math.abs(this.boundValues.output[i]) >= NO_BOUND);
    const scanReason = this.watchInstants([...watches.values()], intervalCount(trajectory));
    const globals = this.evaluateGlobals(trajectory, scaleFloors);
    this.watchGlobals(globals, watches);
    for (const condition of absent) watches.delete(condition);

    const findings = this.requirements.flatMap((requirement) => findingOf(requirement, watches) ?? []);
    const objective = globals[this.globalConditions.length + model.phases.length];
    const reason =
      this.timeReason(trajectory, globals) ||
      defectReason ||
      findingReason(findings) ||
      scanReason ||
      (Number.isFinite(objective)
        ? ''
        : `Line ${model.objective!.span.line}: the objective is not a finite number.`) ||
      (allFinite(trajectory) ? '' : 'A control or a variable is not a finite number.');
    return { passed: reason === '', objective, defects, worstDefect, findings, reason };
  }

  private measureScales(floors: Float64Array): void {
    const { simulation, instant } = this;
    simulation.observeNodes(instant, floors);
    simulation.paths.forEach((paths, phase) =>
      paths.forEach((path, node) => {
        if (path.outcome !== 'complete') return;
        simulation.dynamics.select(phase, node);
        for (let part = 1; part < PARTS; part++) instant.observe(simulation.pointAt(path, part / PARTS));
      }),
    );
  }

  /** The watches are those of the instant conditions. Returns why the search for peaks fell short, if it did. */
  private watchInstants(watches: readonly Watch[], intervals: number): string {
    const { simulation, instantConditions } = this;
    const { dynamics } = simulation;
    let reason = '';
    dynamics.times.forEach((times, phase) => {
      const atNodes = Array.from(times, (): number[] => []);
      const onIntervals = Array.from(times, (): number[] => []);
      instantConditions.forEach(({ scope }, i) => {
        if (scope.kind === 'global' || scope.phase !== phase) return;
        if (scope.kind === 'nodes') {
          for (const node of scope.nodes === 'all' ? times.keys() : scope.nodes) atNodes.at(node)!.push(i);
          return;
        }
        const last = nodeIndex(scope.to, times.length);
        for (let node = nodeIndex(scope.from, times.length); node < last; node++) onIntervals[node].push(i);
        atNodes[last].push(i);
      });
      times.forEach((time, node) => {
        const residuals = this.instant.evaluate(dynamics.atNode(phase, node));
        const reach = node === 0 ? 0 : NEIGHBOURLY * (time - times[node - 1]);
        for (const i of atNodes[node]) watches[i].record(residuals[i], time, reach);
        const budget = Math.max(LEAST_READINGS, READING_BUDGET / intervals);
        if (onIntervals[node].length > 0 && !this.scan(phase, node, onIntervals[node], watches, budget)) {
          reason ||= `The constraints change too fast to be checked after the node${when(time)}.`;
        }
      });
    });
    return reason;
  }

  private scan(
    phase: number,
    node: number,
    rows: number[],
    watches: readonly Watch[],
    budget: number,
  ): boolean {
    const { simulation } = this;
    const path = simulation.paths[phase][node];
    const [start, end] = simulation.dynamics.times[phase].subarray(node);
    simulation.dynamics.select(phase, node);
    return this.scanner.run(
      {
        places: path.outcome === 'complete' ? path.places : [0],
        pointAt: (s) => simulation.pointAt(path, s),
        wantsMore: (gap) => {
          for (const i of rows) if (watches[i].wantsMore(gap, i)) return true;
          return false;
        },
        visit: ({ place, values }) => {
          const time = place === 1 ? end : start + place * (end - start);
          for (const i of rows) watches[i].record(values[i], time, NEIGHBOURLY * (end - start));
        },
      },
      budget,
    );
  }

  /** A sample or an integral has its size along the trajectory as its floor, so `final(x) == 0` has the scale of x. */
  private evaluateGlobals(trajectory: Trajectory, floors: Float64Array): Float64Array {
    const { model, simulation, instant, global } = this;
    const { dynamics } = simulation;
    const firstSample = this.instantConditions.length;
    const samples = model.samples.map(({ phase, node }, i) => {
      const point = dynamics.atNode(phase, nodeIndex(node, dynamics.times[phase].length));
      return instant.evaluate(point)[firstSample + i];
    });
    const point = Float64Array.from([...trajectory.variables, ...samples, ...simulation.totals]);
    const globalFloors = Float64Array.from([
      ...floors.subarray(model.states.length + model.controls.length),
      ...instant.scales.subarray(firstSample),
      ...simulation.totalScales,
    ]);
    global.reset();
    global.observe(point);
    global.carryFloors(point, globalFloors);
    return global.evaluate(point);
  }

  private watchGlobals(residuals: Float64Array, watches: Map<Condition, Watch>): void {
    const ends = this.simulation.dynamics.times.flatMap((times) => [times[0], times.at(-1)!]);
    const whole: TimeSpan = [Math.min(...ends), Math.max(...ends)];
    this.globalConditions.forEach((condition, i) => {
      const watch = new Watch(condition.row.relation, this.global.scales[i]);
      watch.record(residuals[i], null, 0);
      if (watch.binds(residuals[i])) watch.active.push(whole);
      watches.set(condition, watch);
    });
  }

  private timeReason(trajectory: Trajectory, globals: Float64Array): string {
    for (const [phase, { span }] of this.model.phases.entries()) {
      const times = this.simulation.dynamics.times[phase];
      const i = this.globalConditions.length + phase;
      if (!times.every(Number.isFinite)) return `Line ${span.line}: the time is not a finite number.`;
      if (globals[i] > DEFECT_TOLERANCE * this.global.scales[i]) {
        return `Line ${span.line}: time runs backwards, from ${figure(times[0], 5)} to ${figure(times.at(-1)!, 5)}.`;
      }
      const node = trajectory.phases[phase].mesh.findIndex((place, k, mesh) => place > mesh[k + 1]);
      if (node >= 0) return `Line ${span.line}: time runs backwards after the node${when(times[node])}.`;
    }
    return '';
  }
}

/** Bounds that all turn out to mean "none" have no finding. */
function findingOf(requirement: Requirement, watches: ReadonlyMap<Condition, Watch>): Finding | undefined {
  const { line, label, constraint } = requirement;
  const watched = requirement.conditions.flatMap((condition) => {
    const watch = watches.get(condition);
    return watch ? [{ watch, unknown: condition.bound?.unknown }] : [];
  });
  if (watched.length === 0) {
    return constraint && { line, label, violation: 0, time: null, relative: 0, passed: true, constraint };
  }
  const { watch, unknown } = watched.reduce((a, b) => (b.watch.relative > a.watch.relative ? b : a));
  const relative = Math.max(0, watch.relative);
  const finding: Finding = {
    line,
    label,
    violation: Number.isNaN(watch.excess) ? Infinity : Math.max(0, watch.excess),
    time: watch.time,
    relative,
    passed: relative <= CONSTRAINT_TOLERANCE,
    ...(constraint ? { constraint } : { unknown }),
  };
  if (watched.some(({ watch }) => watch.relation === '<=')) {
    finding.active = mergeSpans(watched.flatMap(({ watch }) => watch.active));
  }
  return finding;
}

function findingReason(findings: readonly Finding[]): string {
  const failed = findings.filter((finding) => !finding.passed);
  if (failed.length === 0) return '';
  const { line, label, violation, time, unknown } = failed.reduce((a, b) =>
    b.relative > a.relative ? b : a,
  );
  const subject = unknown ? `a bound of ${unknown.label}` : `"${label}"`;
  const trouble = violation === Infinity ? 'is not a finite number' : `is violated by ${figure(violation)}`;
  return `Line ${line}: ${subject} ${trouble}${when(time)}.`;
}

function allFinite({ variables, phases }: Trajectory): boolean {
  return [variables, ...phases.flatMap(({ controls }) => controls)].every((values) =>
    values.every(Number.isFinite),
  );
}
