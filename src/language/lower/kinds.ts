import type { Expr } from '../../symbolic/expr';
import { LanguageError } from '../errors';
import { USES, VARYING, type Facts, type Role } from './facts';

/** What an expression may depend on in some place, and what to say when it depends on more. */
export interface Kind {
  allowed: number;
  advice(name: string, role: Role): string;
}

export const CONSTANT: Kind = {
  allowed: 0,
  advice: (name, role) =>
    role === 'parameter'
      ? `it is settled before any solve, so make \`${name}\` a \`const\``
      : 'it must be a constant',
};

export const CONST_VALUE: Kind = { allowed: 0, advice: () => 'name the expression with `let` instead' };

export const FIXED: Kind = { allowed: USES.parameter, advice: () => 'it may use constants and parameters' };

export const BOUND: Kind = {
  allowed: USES.parameter,
  advice: () => 'write it as a constraint, with `always:` or, between variables, `require:`',
};

export const GUESS: Kind = {
  allowed: USES.parameter | USES.time | USES.tau,
  advice: () => 'it may use `tau`, `t`, constants and parameters',
};

export const CONTROL_GUESS: Kind = {
  allowed: GUESS.allowed | USES.state | USES.variable,
  advice: () => 'it may use states, variables, `tau`, `t`, constants and parameters',
};

export const TIME_END: Kind = {
  allowed: USES.parameter | USES.variable,
  advice: () => 'it may use variables and parameters, so declare a `variable` and constrain that',
};

export const GLOBAL: Kind = {
  allowed: ~VARYING,
  advice: (name) =>
    `that changes along the trajectory, so write \`final(${name})\`, \`initial(${name})\` or \`integral(…)\``,
};

export const NODE_WEIGHT: Kind = { allowed: USES.tau, advice: () => 'it may use constants and `tau`' };

/** `what` is the subject of the message, such as "A bound". */
export function checkKind(facts: Facts, elements: readonly Expr[], kind: Kind, what: string): void {
  const found = facts.findSymbol(elements, ~kind.allowed);
  if (!found) return;
  const { symbol, role } = found;
  const isDeclared = ['parameter', 'variable', 'state', 'control'].includes(role);
  // A component's label, such as real(psi[0]), holds the declared name.
  const name = isDeclared ? symbol.name!.replace(/^\w+\(|[[)].*/g, '') : symbol.name!;
  const noun = isDeclared ? `the ${role} ` : '';
  throw new LanguageError(`${what} cannot depend on ${noun}\`${name}\`: ${kind.advice(name, role)}`);
}
