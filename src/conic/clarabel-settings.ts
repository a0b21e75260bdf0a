/** Every setting of Clarabel 0.11, under its own name. One that is left out keeps Clarabel's default. */
export interface ClarabelSettings {
  max_iter?: number;
  /** Seconds. */
  time_limit?: number;
  /** Puts Clarabel's log in the solution's `message`. Off by default. */
  verbose?: boolean;
  max_step_fraction?: number;

  tol_gap_abs?: number;
  tol_gap_rel?: number;
  tol_feas?: number;
  tol_infeas_abs?: number;
  tol_infeas_rel?: number;
  tol_ktratio?: number;

  /** The reduced tolerances decide the "almost" statuses. */
  reduced_tol_gap_abs?: number;
  reduced_tol_gap_rel?: number;
  reduced_tol_feas?: number;
  reduced_tol_infeas_abs?: number;
  reduced_tol_infeas_rel?: number;
  reduced_tol_ktratio?: number;

  equilibrate_enable?: boolean;
  equilibrate_max_iter?: number;
  equilibrate_min_scaling?: number;
  equilibrate_max_scaling?: number;

  linesearch_backtrack_step?: number;
  min_switch_step_length?: number;
  min_terminate_step_length?: number;

  /** This build has one thread and one linear solver. */
  max_threads?: number;
  direct_kkt_solver?: true;
  direct_solve_method?: 'auto' | 'qdldl';

  static_regularization_enable?: boolean;
  static_regularization_constant?: number;
  static_regularization_proportional?: number;

  dynamic_regularization_enable?: boolean;
  dynamic_regularization_eps?: number;
  dynamic_regularization_delta?: number;

  iterative_refinement_enable?: boolean;
  iterative_refinement_reltol?: number;
  iterative_refinement_abstol?: number;
  iterative_refinement_max_iter?: number;
  iterative_refinement_stop_ratio?: number;

  presolve_enable?: boolean;
  input_sparse_dropzeros?: boolean;
}
