"""The problems of ../problems, written again for the peers. Our answers pass the common check only if the two agree."""
import math

import numpy as np

from model import Algebra, Expr, Gate, Limit, Model, Names, Quantity as Q

DEG = math.pi / 180
UP = np.array([0.0, 0, 1])
LEVEL = [1, 0, 0, 0]


def brachistochrone() -> Model:
    return Model(
        nodes=20,
        duration=(0.1, 2, 10),
        states=[Q("pos", 2, 10), Q("v", 1, 10)],
        controls=[Q("theta", 1, 1.5, 0, math.pi, lambda tau: 45 * DEG)],
        rates=lambda m, s: {"pos": s.v * m.stack(m.sin(s.theta), -m.cos(s.theta)), "v": s.parameter * m.cos(s.theta)},
        initial=lambda p: {"pos": [0, 10], "v": 0},
        final=lambda p: {"pos": [10, 5]},
    )


def obstacle() -> Model:
    return Model(
        nodes=20,
        duration=(1, 11, 30),
        states=[Q("p", 2, [10, 2])],
        controls=[Q("heading")],
        rates=lambda m, s: {"p": m.stack(m.cos(s.heading), m.sin(s.heading))},
        initial=lambda p: {"p": 0},
        final=lambda p: {"p": [10, 0]},
        limits=lambda m, s: [Limit("outside", s.p - np.array([5, 0.5]), s.parameter, 2)],
    )


def dubins() -> Model:
    return Model(
        nodes=40,
        duration=(1, 6, 20),
        states=[Q("p", 2, 4), Q("heading")],
        controls=[Q("turn", 1, 1, -1, 1)],
        rates=lambda m, s: {"p": m.stack(m.cos(s.heading), m.sin(s.heading)), "heading": s.turn},
        initial=lambda p: {"p": 0, "heading": 0},
        final=lambda p: {"p": [4, p], "heading": 0},
    )


def van_der_pol() -> Model:
    return Model(
        nodes=40,
        duration=(5, 5, 5),
        states=[Q("x", 2)],
        controls=[Q("u", 1, 1, -0.3, 1)],
        rates=lambda m, s: {"x": m.stack(s.parameter * (1 - s.x[1] ** 2) * s.x[0] - s.x[1] + s.u, s.x[0])},
        initial=lambda p: {"x": [0, 1]},
        final=lambda p: {},
        goal="integral",
        integrand=lambda m, s: m.sumsq(s.x) + s.u**2,
        goal_scale=3,
    )


def cart_pole() -> Model:
    def rates(m: Algebra, s: Names) -> dict[str, Expr]:
        bob, length, g, sin, cos = s.parameter, 0.5, 9.81, m.sin(s.theta), m.cos(s.theta)
        mass, push = 1 + bob * sin**2, s.f + bob * length * s.w**2 * sin
        return {
            "x": s.v,
            "theta": s.w,
            "v": (push + bob * g * sin * cos) / mass,
            "w": -(push * cos + (1 + bob) * g * sin) / (length * mass),
        }

    return Model(
        nodes=40,
        duration=(2, 2, 2),
        states=[Q("x", 1, 1.5, -2, 2), Q("theta", 1, 3), Q("v", 1, 3), Q("w", 1, 10)],
        controls=[Q("f", 1, 15, -20, 20)],
        rates=rates,
        initial=lambda p: {"x": 0, "theta": 0, "v": 0, "w": 0},
        final=lambda p: {"x": 1, "theta": math.pi, "v": 0, "w": 0},
        goal="integral",
        integrand=lambda m, s: s.f**2,
        goal_scale=60,
    )


def mars_landing() -> Model:
    full = 6 * 3100 * math.cos(27 * DEG)
    return Model(
        nodes=40,
        duration=(81, 81, 81),
        states=[Q("r", 3, 2000), Q("v", 3, 100), Q("m", 1, 1905, 1400, 1905)],
        controls=[Q("thrust", 3, 0.8 * full, guess=lambda tau: 0.6 * full * UP)],
        rates=lambda m, s: {
            "r": s.v,
            "v": s.thrust / s.m - 3.7114 * UP,
            "m": -m.norm(s.thrust) / (225 * 9.807 * math.cos(27 * DEG)),
        },
        initial=lambda p: {"r": [p, 0, 1500], "v": [100, 0, -75], "m": 1905},
        final=lambda p: {"r": 0, "v": 0},
        goal="m",
        goal_scale=400,
        report=lambda mass: 1905 - mass,
        limits=lambda m, s: [
            Limit("inside", s.thrust, 0.8 * full, 0.8 * full, nodal=True),
            Limit("outside", s.thrust, 0.3 * full, 0.8 * full),
            Limit("inside", math.tan(4 * DEG) * s.r[0:2], s.r[2], 1500),
        ],
    )


def shuttle() -> Model:
    def rates(m: Algebra, s: Names) -> dict[str, Expr]:
        a, r = s.alpha / DEG, 20902900 + s.h
        pressure = 0.5 * 0.002378 * 2690 * 32.174 * m.exp(-s.h / 23800) * s.v**2 / s.parameter
        lift, drag = pressure * (-0.20704 + 0.029244 * a), pressure * (0.07854 - 6.1592e-3 * a + 6.21408e-4 * a**2)
        g, sin, cos = 1.4076539e16 / r**2, m.sin(s.gamma), m.cos(s.gamma)
        east = s.v / r * cos * m.sin(s.psi)
        return {
            "h": s.v * sin,
            "lon": east / m.cos(s.lat),
            "lat": s.v / r * cos * m.cos(s.psi),
            "v": -drag - g * sin,
            "gamma": lift * m.cos(s.bank) / s.v + (s.v / r - g / s.v) * cos,
            "psi": lift * m.sin(s.bank) / (s.v * cos) + east * m.tan(s.lat),
        }

    steep = 89 * DEG
    return Model(
        nodes=50,
        duration=(500, 2000, 4000),
        states=[
            Q("h", 1, 260000, 0), Q("lon"), Q("lat", 1, 0.6, -steep, steep),
            Q("v", 1, 25600, 1), Q("gamma", 1, 0.1, -steep, steep), Q("psi", 1, 1.5),
        ],
        controls=[
            Q("alpha", 1, 0.3, -90 * DEG, 90 * DEG, lambda tau: 17.4 * DEG),
            Q("bank", 1, 1.3, -steep, DEG, lambda tau: -75 * DEG * (1 - tau)),
        ],
        rates=rates,
        initial=lambda p: {"h": 260000, "lon": 0, "lat": 0, "v": 25600, "gamma": -DEG, "psi": 90 * DEG},
        final=lambda p: {"h": 80000, "v": 2500, "gamma": -5 * DEG},
        goal="lat",
        goal_scale=0.6,
        report=lambda latitude: latitude / DEG,
    )


def quadrotor() -> Model:
    torque = np.array([18.665, 18.665, 0.556])
    return Model(
        nodes=15,
        duration=(0.5, 4, 10),
        states=[Q("r", 3, 10), Q("v", 3, 25), Q("q", 4), Q("w", 3, 10, -10, 10)],
        controls=[Q("thrust", 1, 41, 0, 41, lambda tau: 9.81), Q("torque", 3, torque, -torque, torque)],
        rates=lambda m, s: {"r": s.v, "v": m.rotate(s.q, s.thrust * UP) - 9.81 * UP, "q": m.spin(s.q, s.w), "w": s.torque},
        initial=lambda p: {"r": [10, 0, 2], "v": 0, "q": LEVEL, "w": 0},
        final=lambda p: {"r": [-10, 0, 2], "v": 0},
        limits=lambda m, s: [
            *(Limit("outside", s.r - np.array([x, 0.1, 2]), s.parameter, 1.5) for x in (-5.1, 0.1, 5.1)),
            # The peers hold bounds at the nodes only, and these bind between them.
            *(Limit("inside", s.w[i : i + 1], 10.0, 10) for i in range(2)),
        ],
    )


def six_dof_descent() -> Model:
    axis = np.array([1.0, 0, 0])
    return Model(
        nodes=25,
        duration=(1, 4, 10),
        states=[Q("m", 1, 2, 1, 2), Q("r", 3, 4), Q("v", 3, 3), Q("q", 4), Q("w", 3)],
        controls=[Q("thrust", 3, 5, guess=lambda tau: 2 * axis)],
        rates=lambda m, s: {
            "m": -0.01 * m.norm(s.thrust),
            "r": s.v,
            "v": m.rotate(s.q, s.thrust) / s.m - s.parameter * axis,
            "q": m.spin(s.q, s.w),
            "w": m.cross(s.thrust, axis),
        },
        initial=lambda p: {"m": 2, "r": [4, 4, 0], "v": [0, -2, 1], "w": 0},
        final=lambda p: {"r": 0, "v": [-0.1, 0, 0], "q": LEVEL, "w": 0},
        limits=lambda m, s: [
            Limit("inside", s.thrust, 5.0, 5, nodal=True),
            Limit("inside", s.thrust, s.thrust[0] / math.cos(20 * DEG), 5, nodal=True),
            Limit("outside", s.thrust, 0.3, 5),
            Limit("inside", math.tan(20 * DEG) * s.r[1:3], s.r[0], 4),
            Limit("inside", s.q[2:4], math.sqrt(0.5), 1),
            Limit("inside", s.w, 60 * DEG, 1),
        ],
    )


def drone_race() -> Model:
    centres = np.array([[10, 0, 3], [12, 10, 5], [0, 8, 2]])
    return Model(
        nodes=41,
        duration=(1, 8, 30),
        states=[Q("r", 3, 10), Q("v", 3, 15)],
        controls=[Q("f", 3, 25, guess=lambda tau: 9.81 * UP)],
        rates=lambda m, s: {"r": s.v, "v": s.f - 9.81 * UP - s.parameter * m.norm(s.v) * s.v},
        initial=lambda p: {"r": UP, "v": 0},
        final=lambda p: {"r": UP, "v": 0},
        limits=lambda m, s: [Limit("inside", s.f, 25.0, 25, nodal=True), Limit("below", -s.r[2], -0.5, 5)],
        gates=[Gate(10 * (k + 1), "r", centre - 0.5, centre + 0.5) for k, centre in enumerate(centres)],
    )


def eight_discs() -> Model:
    others = np.array([[2, -0.5], [3.2, 1.7], [3.8, -1.9], [6.3, -1.8], [6.8, 2], [8, -0.4], [1, 1.8]])
    return Model(
        nodes=50,
        duration=(10, 10, 10),
        states=[Q("p", 2, [10, 2]), Q("v", 2, 1.5)],
        controls=[Q("a", 2)],
        rates=lambda m, s: {"p": s.v, "v": s.a},
        initial=lambda p: {"p": 0, "v": 0},
        final=lambda p: {"p": [10, 0], "v": 0},
        goal="integral",
        integrand=lambda m, s: m.sumsq(s.a),
        goal_scale=2,
        limits=lambda m, s: [Limit("outside", s.p - centre, 0.8, 0.8) for centre in [s.parameter, *others]],
        parameter_size=2,
    )


MODELS = {
    make.__name__.replace("_", "-"): make()
    for make in (
        brachistochrone, obstacle, dubins, van_der_pol, cart_pole, mars_landing,
        shuttle, quadrotor, six_dof_descent, drone_race, eight_discs,
    )
}
