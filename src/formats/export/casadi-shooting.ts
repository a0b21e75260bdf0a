/** The part of an exported script that is the same for every problem: it transcribes the tables above it, and solves. */
export const SHOOTING = `
# Multiple shooting

def column(items):
    return ca.vertcat(ca.SX(0, 1), *items)

def instant(items):
    """A function of a point, which is (x, u, t, tau, v)."""
    return ca.Function("instant", [x, u, t, tau, v], [column(items)])

def bounds(unknowns):
    return [ca.evalf(column(unknown[side] for unknown in unknowns)).elements() for side in ("lower", "upper")]

def guesses(unknowns, *values):
    guess = column(unknown["guess"] for unknown in unknowns)
    lower, upper = (ca.DM(side) for side in bounds(unknowns))
    return ca.fmin(ca.fmax(ca.Function("guess", [t, tau, along], [guess])(*values), lower), upper)

unknowns, rows = [], []  # (symbols, lower, upper, guess), (values, whether they equal 0 or are at most 0)

def declare(table, *values):
    symbols = ca.SX.sym("w", len(table))
    if table:
        unknowns.append((symbols, *bounds(table), guesses(table, *values)))
    return symbols

def impose(function, is_equality, points):
    rows.extend((function(*point), is_equality) for point in points)

V = declare(VARIABLES, 0, 0, 0)
V_guess = unknowns[0][3] if VARIABLES else ca.DM(0, 1)
held = [i for i, control in enumerate(CONTROLS) if control["held"]]
inside = instant(
    [low - x[i] for i, low in enumerate(bounds(STATES)[0]) if low > -ca.inf]
    + [x[i] - high for i, high in enumerate(bounds(STATES)[1]) if high < ca.inf]
)
nodes, paths = [], []  # by phase: each node's point, and each interval's points
Q = ca.SX.zeros(len(INTEGRALS), 1)

for index, phase in enumerate(PHASES):
    n = phase["nodes"]
    taus = [k / (n - 1) for k in range(n)]
    span = ca.Function("span", [v], [column(phase["start"] + (phase["end"] - phase["start"]) * s for s in taus)])
    T, T_guess = span(V), span(V_guess)
    places = [(T_guess[k], taus[k], (index + taus[k]) / len(PHASES)) for k in range(n)]
    X = [declare(STATES, *place) for place in places]
    U = [declare(CONTROLS, *place) for place in places]
    rows.extend((U[-1][i] - U[-2][i], True) for i in held)
    if not (T[-1] - T[0]).is_constant():
        rows.append((T[0] - T[-1], False))
    rate = instant(phase["rates"] + [part["of"] if index in part["phases"] else 0 for part in INTEGRALS])
    nodes.append([(X[k], U[k], T[k], taus[k], V) for k in range(n)])
    paths.append([])
    for k in range(n - 1):
        ramp = U[k + 1] - U[k]
        for i in held:
            ramp[i] = 0

        def point(y, s):
            return y[: len(STATES), 0], U[k] + s * ramp, T[k] + s * (T[k + 1] - T[k]), taus[k] + s / (n - 1), V

        h = (T[k + 1] - T[k]) / STEPS
        y = ca.vertcat(X[k], ca.SX.zeros(len(INTEGRALS), 1))
        path = [nodes[-1][k]]
        for j in range(STEPS):
            k1 = rate(*path[-1])
            k2 = rate(*point(y + h / 2 * k1, (j + 0.5) / STEPS))
            k3 = rate(*point(y + h / 2 * k2, (j + 0.5) / STEPS))
            k4 = rate(*point(y + h * k3, (j + 1) / STEPS))
            y = y + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
            path.append(point(y, (j + 1) / STEPS))
        rows.append((path[-1][0] - X[k + 1], True))
        path[-1] = point(X[k + 1], 1)
        Q += y[len(STATES) :, 0]
        impose(inside, False, path[1:-1])
        paths[-1].append(path)

S = column(instant([sample["of"]])(*nodes[sample["phase"]][sample["node"]]) for sample in SAMPLES)

def overall(items):
    return ca.Function("overall", [v, samples, integrals], [column(items)])(V, S, Q)

for constraint in CONSTRAINTS:
    for key, is_equality in (("zero", True), ("at_most_zero", False)):
        if key not in constraint:
            continue
        if "phase" not in constraint:
            rows.append((overall(constraint[key]), is_equality))
            continue
        function = instant(constraint[key])
        impose(function, is_equality, [nodes[constraint["phase"]][k] for k in constraint["nodes"]])
        steps = any(ca.depends_on(column(constraint[key]), u[i]) for i in held)
        for k in [] if is_equality else constraint.get("intervals", []):
            path = paths[constraint["phase"]][k]
            ends = steps or k + 1 not in constraint["nodes"]
            impose(function, False, path[1:] if ends else path[1:-1])

W = column(block[0] for block in unknowns)
cost = overall([OBJECTIVE])
solver = ca.nlpsol(
    "solver",
    "ipopt",
    {"x": W, "f": ca.densify(SENSE * cost), "g": ca.densify(column(values for values, _ in rows))},
    OPTIONS,
)
solution = solver(
    x0=ca.vertcat(*(block[3] for block in unknowns)),
    lbx=[bound for block in unknowns for bound in block[1]],
    ubx=[bound for block in unknowns for bound in block[2]],
    lbg=[0 if is_equality else -ca.inf for values, is_equality in rows for _ in range(values.numel())],
    ubg=0,
)

def value(items):
    return ca.Function("value", [W], [ca.densify(column(items))])(solution["x"]).elements()

points = [point for phase in nodes for point in phase]
result = {
    "title": TITLE,
    "status": solver.stats()["return_status"],
    "objective": value([cost])[0],
    "variables": {unknown["name"]: value([V[i]])[0] for i, unknown in enumerate(VARIABLES)},
    "time": value(point[2] for point in points),
    "states": {unknown["name"]: value(point[0][i] for point in points) for i, unknown in enumerate(STATES)},
    "controls": {unknown["name"]: value(point[1][i] for point in points) for i, unknown in enumerate(CONTROLS)},
}
print(json.dumps(result))
sys.exit(0 if solver.stats()["success"] else 1)
`;
