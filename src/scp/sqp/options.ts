/**
 * Every constant of the SQP method, by ingredient, and a switch for each safeguard. It is internal: users set nothing.
 * Values are scaled: unknowns, constraint rows and the objective all change by about 1.
 */
export const DEFAULT_OPTIONS = {
  /** `npm run bench:accuracy -- --without NAME` turns one off. Each comment names what needs it. */
  safeguards: {
    /** Curved constraints, on which a full Newton step raises the merit (the Maratos effect): most nonlinear problems. */
    secondOrderCorrection: true,
    /** Narrow curved valleys, as in two-qubit gates and chaotic dynamics. */
    watchdog: true,
    /** Steps along curved dynamics near feasibility, which the l1 merit overcharges, as in orbit raising. */
    lagrangianAcceptance: true,
    /** A path that touches an obstacle at one instant. */
    touchPoints: true,
    /** A path that must cross a thin wall, so that every step moves the crossing off the rows that saw it. */
    noFeasibilityProgress: true,
    /** Constraints that the iterates can meet only in a limit, as in a transfer to a far orbit. */
    longElastic: true,
    /** A flat objective whose steps feed on the integrator's error, as in a fidelity near 1. */
    drift: true,
    /** Large costates, which magnify the integrator's error in the objective, as in quantum gates. */
    costateAccuracy: true,
    /** Flat optima, such as singular arcs, where steps stay long and their multipliers prove nothing. */
    leastSquaresMultipliers: true,
    /** Degenerate optima, as with adaptive nodes, a redundant arm, or a drone's free yaw. */
    stagnation: true,
    /** Saddles, as for a warm start on a column that has come to buckle; and weak terms beside strong ones. */
    secondOrderTest: true,
    /** A local minimum of the violation, as behind a wall of obstacles or in a control's dead zone. */
    restarts: true,
    /** A straight-line guess through a singularity, as for half an orbit, or far from the dynamics. The engine applies it. */
    rolloutGuess: true,
    /** A free time with no guess, whose default is many orders from what the dynamics take. The engine applies it. */
    naturalTimeGuess: true,
    /** Many local optima, as with chaotic dynamics or a bang-bang control of a reactor. The engine applies it. */
    moreStarts: true,
    /** A control in a dead zone, a saturated objective or an inflection. The engine applies it. */
    flatProbes: true,
    /** A cap on a sphere, such as a pointing cone, written with a product. The engine applies it. */
    capPresolve: true,
    /** A time span far longer than the dynamics take, under `nodes auto`. The engine applies it. */
    horizonContinuation: true,
  },
  relaxation: {
    firstPenalty: 100,
    /** The penalty rises by this factor when it proves too low, and its limit does so with each restoration. */
    penaltyGrowth: 10,
    maxPenalty: 1e4,
    /** A row is elastic when its multiplier is this share of its penalty. */
    elasticRatio: 0.99,
    /** The penalty is too low if a step would remove less than this share of the violation. */
    minViolationDecrease: 0.1,
    /** How many times the proximal term must be outweighed before that counts against the penalty. */
    proximalMargin: 10,
    /** A stalled iterate goes to restoration above this violation, and otherwise ends the run. */
    stalledViolation: 1e-4,
  },
  restoration: {
    maxCount: 3,
    /**
     * A defect costs this many times a violated constraint, so that the violation lands on the constraints. After a restart
     * it first costs the same, which keeps the freedom of multiple shooting while the iterates are far from any trajectory.
     */
    firstDynamicsFactor: 30,
    /** Unstable dynamics make a small defect a cheap way out, so the factor rises while a defect stays open. */
    dynamicsFactorGrowth: 100,
    maxDynamicsFactor: 3e5,
    openDefect: 1e-4,
    /** It ends below this violation, times `exitTightening` for each earlier one, if a step leaves only `exitShare`. */
    exitViolation: 1e-2,
    exitTightening: 100,
    exitShare: 1e-3,
    /** The violation is stationary if a step would remove less than this share. */
    minViolationDecrease: 1e-3,
    /** Unless the proximal term takes this share of a decrease that is above the second figure: the scales may be too small. */
    heldBackShare: 0.3,
    leastDecrease: 1e-14,
  },
  subproblem: {
    /** The QP's tolerance is this times the squared KKT residual, within the next two. */
    toleranceFactor: 1e-3,
    minTolerance: 1e-10,
    maxTolerance: 1e-7,
    /** Above this violation a step may shorten a phase by at most `maxShortening`: with no time, dynamics say nothing. */
    farViolation: 1e-3,
    maxShortening: 0.5,
    /** A row that no unknown can change is left out if it holds this well. */
    negligibleViolation: 1e-7,
    /** An epigraph variable that stands this far above its expression is tied to its tangent instead. */
    looseEpigraph: 1e-5,
    /** An interior-point multiplier below this share of its row's slack is zero. */
    multiplierTrace: 1e-2,
    /** From the last active set, more steps than this cost more than the interior-point method. */
    warmSteps: 30,
    /** The banded method holds each cone as a dense block, so it takes none with more entries than this. */
    maxConeEntries: 4000,
    /** The conic solver first leaves out rows that a step of this many last steps, plus the margin, cannot reach. */
    screeningSteps: 3,
    screeningMargin: 0.05,
    /** How many times a QP may be solved again, with the far obstacles that its step ran into. */
    maxObstacleRounds: 6,
  },
  convexification: {
    /** A weight of 0 keeps the exact Hessian, and 1 removes all its negative curvature. The search starts here. */
    firstWeight: 1 / 64,
    /** The factor from one weight to the next. After a convexified step, the search starts that far below its weight. */
    growth: 4,
    minWeight: 4 ** -10,
    /** An integral has no share in the step's norm, but its pivot must not be zero. */
    integralPivot: 1e-9,
  },
  nonconvex: {
    /** The most rounds, and steps of the active-set method in each. */
    rounds: 12,
    maxSteps: 16,
    /** The exact model is trusted for this many times the last step or the convexified one, but no further than the second. */
    radius: 3,
    maxRadius: 0.5,
    /** A round may end this many radii out. */
    overshoot: 1.5,
    /** In lengths of the last round's move. */
    maxExtrapolation: 4,
    /** It ends once the gains shrink, and are below this share of their sum. */
    leastGain: 0.02,
  },
  regularization: {
    first: 0.3,
    firstWarm: 1e-4,
    min: 1e-7,
    /** Above this the run has stalled. */
    max: 1e8,
    /** After a QP that could not be solved, or a step that was rejected. */
    growth: 100,
    afterUnsolved: 1e-3,
    minStiffness: 1e-4,
    /** Where it alone holds restoration back. */
    relaxation: 1e3,
    /** After a shortened step: limits on the stiffness, as a multiple of the weight, and on how much of it is added. */
    maxStiffness: 1e3,
    maxAdded: 10,
    /** After a full step: the first whose ratio of actual to predicted decrease was exceeded divides the weight. */
    decreases: [
      { ratio: 0.75, factor: 5 },
      { ratio: 0.25, factor: 3 },
    ],
  },
  lineSearch: {
    /** What stands for the last step's norm at the start. */
    firstStepNorm: 1,
    firstWarmStepNorm: 0.01,
    minStepNorm: 1e-8,
    /** No trial goes further than this, nor turns an angle by more than this many radians. */
    maxStepNorm: 20,
    maxTurn: 1,
    /** The search gives up below these step lengths: on a Newton step, and on the convexified one. */
    minNewtonLength: 0.2,
    minConvexLength: 1e-4,
    /** The step length is multiplied by the first, and by the second once it is below the third. */
    backtrack: 0.5,
    fastBacktrack: 0.25,
    fastBelow: 0.1,
    maxCorrections: 3,
    /** The least proximal weight in the metric of a correction. */
    correctionProximal: 0.1,
    /** Of the active-set method, for each correction. The merit judges it, so a rough one will do. */
    correctionSteps: 8,
  },
  acceptance: {
    /** Armijo's share of the predicted decrease. */
    sufficientDecrease: 0.01,
    /** A step that gains this share needs no second-order correction. */
    goodRatio: 0.75,
    /** Curvature takes the predicted decrease no lower than the slope over this. */
    maxCurvatureLoss: 10,
    /** A merit weight must exceed its multiplier for the step to be a descent direction. */
    weightMargin: 1.5,
    /** No weight is below this share of the largest multiplier, nor this times the squared count of restorations. */
    minWeight: 0.3,
    restoredWeight: 3,
    /** The rows of a path constraint share its multiplier, so their least weight is shared beyond this many. */
    sharedBy: 10,
    /** Within the funnel, a bound on the violation, a step may gain this share in the Lagrangian instead. */
    lagrangianRatio: 0.25,
    firstFunnel: 1e-2,
    /** The funnel narrows with each such step, so that they cannot cycle. */
    funnelDecrease: 0.95,
    /** Changes of the merit below these are rounding and integration error: absolute, of its terms, and of a row. */
    noise: 1e-10,
    rounding: 1e-15,
    rowNoise: 1e-11,
  },
  watchdog: {
    /** Progress is slow if the best KKT residual of this many iterations is above a share of that of as many before. */
    window: 5,
    slowShare: 0.3,
    /** A watchdog step starts where the residual is within this factor of the recent best, and the violation below this. */
    startResidual: 2,
    maxViolation: 1e-3,
    /** The iterations in which the Lagrangian must fall. A step that needs under half of them may be twice as long. */
    trialIterations: 6,
    /** The first length, in recent steps; what a roll-back divides it by; and how many roll-backs in a row end it. */
    firstLength: 4,
    shortening: 3,
    maxFailures: 3,
    /** The Hessian is no guide after such a step, so the next have this share of the recent largest proximal weight. */
    damping: 0.3,
    /** In search of a long step: the most QPs, the most that one lowers the proximal weight, and the least gain in length. */
    maxLengthenings: 6,
    proximalDecrease: 0.3,
    minLengthening: 1.1,
    /** A step within this factor of the wanted length will do. */
    nearEnough: 1.5,
  },
  progress: {
    /** Iterations for the violation to fall to `decrease` of its least, if it is above the limit. */
    patience: 15,
    decrease: 0.9,
    violation: 5e-3,
    elasticViolation: 1e-4,
    /** The run has stalled after more than this many steps in a row below this norm. */
    maxIdle: 8,
    idleStep: 1e-9,
    maxElasticIterations: 30,
    /** Drift: this many steps above this norm that change the objective by no more than the integrator's error could. */
    movingStep: 1e-5,
    driftIterations: 5,
    driftNoise: 1e-6,
  },
  stagnation: {
    /** The objective stagnates when this many iterations change it by less than this share, at violations below this. */
    window: 10,
    gain: 5e-5,
    maxViolation: 1e-4,
    /** A run ends after this many iterations that change it by no more than that in all. */
    patience: 40,
    /** The KKT test's tolerance is then this many times looser. */
    acceptable: 100,
    /** Steps are then damped until so many feasible iterates have failed that test, or for so many iterations. */
    feasibleTries: 2,
    dampedIterations: 8,
    /** The proximal weight that they start with, and the least that they have, for an objective as large as its scale. */
    firstDamping: 2,
    leastDamping: 0.1,
  },
  restarts: {
    /** Each moves the first iterate by this much, along one random curve, and stretches its phases by this factor. */
    moves: [
      { spread: 0, stretch: 1 },
      { spread: 0.5, stretch: 3 },
      { spread: -0.5, stretch: 1.5 },
    ],
    /** Violations within this factor count as the same. */
    alike: 1.2,
    /** A violation that is no rounding. */
    clearViolation: 1e-4,
  },
  termination: {
    kktTolerance: 1e-5,
    /** An objective that is small beside its scale tightens that, by up to this factor. */
    tightest: 0.03,
    /** A KKT point is polished, up to so many times, while a step would gain this share of the objective. */
    worthwhileGain: 1e-6,
    maxPolishes: 6,
    roundingStep: 1e-12,
    /** A proximal term below this share of the tolerance does not hold a step back. */
    proximalShare: 0.03,
    /** A step below this share of the last shows that Newton's method is converging by itself. */
    convergingShare: 0.1,
    /** A control or a variable that moves this many first scales, towards no bound, is unbounded. */
    unboundedSize: 1e12,
    /** A state must grow this far, since bounded controls can drive it through many orders. */
    unboundedState: 1e24,
    /** For a point from another algorithm: what stands for its last step's norm. */
    foreignStepNorm: 1e-3,
  },
  secondOrder: {
    /** The QP is solved with the first of these proximal weights that makes it convex. If none does, there is a saddle. */
    proximals: [1e-8, 1e-5],
    /** The share of the objective that a better point must gain. It grows with each one found, up to the last figure. */
    leastGain: 1e-8,
    gainGrowth: 3,
    mostDemanded: 1e-5,
    /** Of the objective's scale: no less is a gain, even where the objective goes to zero. */
    noGain: 1e-18,
    /** A step this long may be held back by the proximal term alone. */
    weakNorm: 1e-6,
    /** A violation is charged this times its square. */
    violationCost: 10,
    /** Beyond this the multipliers do not say what it is worth. */
    maxViolation: 0.1,
    /** A step along weak directions is lengthened by this factor for as long as that gains, up to this norm. */
    lengthening: 10,
    maxNorm: 1e6,
    /** The lengths tried along a direction of negative curvature, and the least that one must gain. */
    saddleNorms: [0.3, 0.1, 0.03, 0.01],
    saddleGain: 1e-6,
    /** An inequality with a smaller multiplier than this may be left. */
    weaklyActive: 1e-7,
    /** Inverse iteration: its rounds, and the search for a shift that makes its QP convex. */
    rounds: 12,
    shiftGrowth: 3,
    maxShift: 1e6,
  },
  accuracy: {
    /** Feasibility tolerances, until a failed check tightens them. */
    defectTolerance: 1e-7,
    violationTolerance: 5e-6,
    /** On the integrator's error estimate, which overstates its error many times. Between the two it follows the steps. */
    integration: 1e-6,
    coarseIntegration: 1e-4,
    /** The discretization's errors stay this many times below the defects and the steps. */
    errorMargin: 100,
    /** The multipliers of an interval's defects sum to less than this in most problems; above it, integration tightens. */
    usualCostates: 100,
    finestFactor: 1e-4,
    /** An epigraph variable stands in for its expression while they differ by no more than this. */
    epigraphMismatch: 1e-5,
    /** Until a step or a KKT residual is below these, it stands in everywhere, which keeps corners convex. */
    exactStep: 0.01,
    exactResidual: 1e-3,
    /** Samples of an interval, in search of peaks. */
    samples: 8,
    /** A peak gets a row within the last step's norm plus the first of these, but no further than the second. */
    minPeakMargin: 1e-3,
    maxPeakMargin: 0.1,
    /** A peak needs no row of its own within this share of the violation's tolerance. */
    peakShare: 0.6,
    /** Touch points end after so many iterations that leave the KKT residual above this share of its least. */
    maxTouchFailures: 3,
    touchDecrease: 0.8,
    /** After a failed check: how often, by what factors and how far the tolerances tighten. */
    maxTightenings: 5,
    tightening: 10,
    mildTightening: 3,
    minDefectFactor: 1e-4,
    minViolationFactor: 1e-3,
    /** The multipliers times the true defects estimate the objective's error. It must be below this share of the objective. */
    objectiveTolerance: 2e-5,
    /** The objective counts as no smaller than this share of its scale. */
    leastObjective: 1e-6,
    /** To bring that error down, or make the flight hold: for how many iterations, by how much more than seems needed, and how far. */
    sharpeningIterations: 3,
    sharpeningMargin: 10,
    minSharpFactor: 1e-6,
    /** With convex constraints, a violation that no step can remove counts from this share of the usual tolerances. */
    convexFactor: 1e-3,
    /** The most places in an interval at which the integrator is made to end a step. */
    maxStops: 200,
    /** Above this the check's defect shows that the integrator stepped over something. */
    grossDefect: 1e-4,
  },
};

export type SqpOptions = typeof DEFAULT_OPTIONS;
export type Safeguard = keyof SqpOptions['safeguards'];

export function without(names: readonly Safeguard[]): SqpOptions {
  const safeguards = { ...DEFAULT_OPTIONS.safeguards };
  for (const name of names) safeguards[name] = false;
  return { ...DEFAULT_OPTIONS, safeguards };
}
