/** The unknowns of a discretized problem, in the user's units. */
export interface Trajectory {
  variables: Float64Array;
  phases: PhaseTrajectory[];
}

export interface PhaseTrajectory {
  /** Each node's place in the phase's time span, rising from 0 to 1. */
  mesh: Float64Array;
  /** One vector for each node. */
  states: Float64Array[];
  /** One vector for each node. A control with a constant hold repeats, at the last node, its value on the last interval. */
  controls: Float64Array[];
}
