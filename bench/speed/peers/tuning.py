"""What an expert would tell IPOPT of each mid-sized and large problem, having solved it once."""
from dataclasses import dataclass

RADAU, SHOOTING = "radau-mapped", "shooting-mapped"


@dataclass
class Tuning:
    objective: float  # its magnitude
    scales: dict[str, float]  # each unknown's magnitude along the optimum, by name or by element, unless it is about 1
    form: str = RADAU  # the fastest that reaches the known optimum
    barrier: str = "adaptive"
    radau_steps: int = 1  # in an interval
    shooting_steps: int = 2
    rounding: float = 1e-6  # of kinks


TUNINGS = {
    "robot-arm": Tuning(9, {"tf": 9, "r": 4.5, "theta": 2}, SHOOTING, "monotone", shooting_steps=1),
    "hang-glider": Tuning(1250, {"tf": 100, "x": 1250, "y": 1000, "v[0]": 13, "v[1]": 2}, SHOOTING),
    "dynamic-soaring": Tuning(0.06, {"tf": 25, "shear": 0.06, "x": 1000, "y": 300, "h": 800, "v": 200, "psi": 3}, SHOOTING, "monotone", shooting_steps=1),
    "shuttle-heating": Tuning(30, {"tf": 2000, "h": 260000, "v": 25600, "gamma": 0.1, "alpha": 0.3}, SHOOTING, "monotone", shooting_steps=3),
    "plane-change-in-the-air": Tuning(22000, {"tf": 1000, "h": 365000, "v": 25000, "lat": 0.3, "gamma": 0.03, "psi": 0.3}, RADAU, "monotone"),
    "electric-car": Tuning(22000, {"current": 150, "spin": 400, "x": 100}, SHOOTING, "monotone"),
    "ducted-fan": Tuning(1800, {"side": 5, "main": 17, "spin": 4}, SHOOTING, shooting_steps=1),
    "tuberculosis": Tuning(5000, {"S": 19000, "T": 10000, "L1": 9000, "I1": 1000, "L2": 500, "I2": 1000}, SHOOTING, "monotone"),
    "arm-7dof": Tuning(1, {"w": 3, "torque": 4}, shooting_steps=3),
    "batch-distillation": Tuning(55, {"tf": 3, "M0": 100, "MD": 60, "R": 15}, shooting_steps=24),
    "betts-low-thrust": Tuning(0.2, {"tf": 90000, "throttle": 10, "p": 4e7, "L": 50}),
    "circle-swap": Tuning(2, {"tf": 2, "x": 5, "y": 5, "vx": 5, "vy": 5, "fx": 5, "fy": 5}, shooting_steps=3),
    "racecar": Tuning(22, {"n": 4, "V": 60, "alpha": 0.15, "slip": 0.05, "w": 0.8, "ax": 20, "ay": 30, "steer": 0.05}, shooting_steps=10, rounding=1e-3),
}
