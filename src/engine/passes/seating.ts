import { insertNodes } from '../../model/mesh';
import { nodeIndex, type Constraint, type Model, type NodeRef, type Scope } from '../../model/model';
import { interpolate } from '../../scp/guess';
import type { Agenda, Event, Gap, Moment } from './moments';
import type { Calendar, Schedule } from './schedule';

/** A node for each moment that falls inside the time span. */
export interface Seating {
  /** The agenda's model, with more nodes wherever it has fewer than moments. The check reads this one. */
  model: Model;
  /** Numbered as in that model. */
  gaps: Gap[];
  schedule: Schedule;
  nodes: Map<Moment, NodeRef>;
  /** By phase: where each node is expected. Those between moments keep their proportions. */
  places: number[][];
}

/** Each moment takes the node nearest to it, unless its neighbours need that one. */
export function seat(agenda: Agenda, calendar: Calendar, schedule: Schedule): Seating {
  const slotsIn = agenda.gaps.map((_, g) => schedule.filter(({ gap }) => gap === g));
  const { model, gaps } = makeRoom(
    agenda,
    slotsIn.map(({ length }) => length),
  );
  const places = calendar.placesIn(model);
  const nodes = new Map<Moment, NodeRef>();
  gaps.forEach(({ phase, from, to }, g) => {
    const own = places[phase];
    const slots = slotsIn[g];
    const wanted = slots.map(({ share }) => own[from] + share * (own[to] - own[from]));
    const taken = [from];
    wanted.forEach((place, i) => {
      let node = taken[i] + 1;
      while (node < to - (slots.length - i) && place - own[node] > own[node + 1] - place) node++;
      taken.push(node);
      nodes.set(slots[i].moment, { phase, node });
    });
    taken.push(to);
    const [before, after] = [taken.map((node) => own[node]), [own[from], ...wanted, own[to]]];
    for (let node = from + 1; node < to && slots.length > 0; node++)
      own[node] = interpolate(before, after, own[node]);
  });
  return { model, gaps, schedule, nodes, places };
}

function makeRoom(agenda: Agenda, counts: readonly number[]): Pick<Seating, 'model' | 'gaps'> {
  let { model, gaps } = agenda;
  agenda.model.phases.forEach(({ nodes }, phase) => {
    const shares = Array.from({ length: nodes - 1 }, (): number[] => []);
    agenda.gaps.forEach(({ phase: own, from, to }, g) => {
      const lacking = own === phase ? counts[g] + 1 - (to - from) : 0;
      for (let k = 0; k < to - from && lacking > 0; k++) {
        const added = Math.floor((lacking * (k + 1)) / (to - from)) - Math.floor((lacking * k) / (to - from));
        shares[from + k] = Array.from({ length: added }, (_, i) => (i + 1) / (added + 1));
      }
    });
    if (shares.every(({ length }) => length === 0)) return;
    const finer = insertNodes(model, phase, shares, { isListed: false });
    model = finer.model;
    gaps = gaps.map((gap) =>
      gap.phase === phase ? { phase, from: finer.indices[gap.from], to: finer.indices[gap.to] } : gap,
    );
  });
  return { model, gaps };
}

/** By constraint of the seating's model: the same with its timing turned into nodes, or nothing if it holds nowhere. */
export function untimed(agenda: Agenda, seating: Seating): (Constraint | undefined)[] {
  return seating.model.constraints.map((constraint) => {
    const { timing, leadsUp, scope, ...rest } = constraint;
    if (!timing || scope.kind !== 'continuous') return constraint;
    const isInstant = timing.holds === 'once' && !leadsUp;
    const narrowed = (isInstant ? instantIn : windowIn)(seating, agenda.events.get(timing)!, scope);
    return narrowed && { ...rest, scope: narrowed };
  });
}

type Range = Extract<Scope, { kind: 'continuous' }>;

function instantIn(seating: Seating, { closes }: Event, { phase }: Range): Scope | undefined {
  const [first, last] = closes.due!.gaps;
  const at = nodeOf(seating, closes, closes.boundary === first ? 'after' : 'before');
  // At the ends it is as `initial` and `final` are: outside any jump there.
  const node = closes.boundary === first ? 0 : closes.boundary === last + 1 ? -1 : at.node;
  return at.phase === phase ? { kind: 'nodes', phase, nodes: [node] } : undefined;
}

function windowIn(seating: Seating, { opens, closes }: Event, scope: Range): Scope | undefined {
  const { phase } = scope;
  const { nodes } = seating.model.phases[phase];
  const inPhase = (at: NodeRef): number => (at.phase === phase ? at.node : (at.phase - phase) * Infinity);
  const from = Math.max(nodeIndex(scope.from, nodes), opens ? inPhase(nodeOf(seating, opens, 'after')) : 0);
  const to = Math.min(nodeIndex(scope.to, nodes), inPhase(nodeOf(seating, closes, 'before')));
  return from < to ? { ...scope, from, to, endsOpen: true } : undefined;
}

/** Two nodes may share a boundary's time, and `side` chooses. A moment outside the span is in a phase that is not there. */
function nodeOf({ nodes, gaps, schedule }: Seating, moment: Moment, side: 'before' | 'after'): NodeRef {
  const { boundary } = moment;
  const g =
    boundary === undefined
      ? schedule.find((slot) => slot.moment === moment)!.gap
      : boundary - Number(side === 'before');
  if (!gaps[g]) return { phase: g < 0 ? -1 : Infinity, node: 0 };
  return nodes.get(moment) ?? { phase: gaps[g].phase, node: side === 'before' ? gaps[g].to : gaps[g].from };
}
