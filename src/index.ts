// The package's root. Whatever is named here must keep working in every later release.
export type { MpcMove, MpcOptions, MpcStep, PlantInput } from './batch/mpc-types';
export * from './library/analysis';
export { CompileError } from './library/errors';
export * from './library/export-trajectory';
export { compile } from './library/problem';
export type {
  CompileOptions,
  ExportedProblem,
  ExportFormat,
  Iterate,
  Numbers,
  Parameter,
  Params,
  Problem,
  Run,
  SolveOptions,
  UserFunction,
} from './library/types';
export { valueAt } from './library/value-at';
export { InputError, type Diagnostic, type Span } from './model/diagnostic';
export type {
  IterationRecord,
  Quality,
  Remedy,
  Result,
  Series,
  Snapshot,
  Status,
  Value,
} from './result/result';
