"""Writes src/language/space/de421 from JPL's DE421, and prints each file's error.

Needs: pip install de421==2008.1 jplephem==2.24 scipy
The format is described in src/language/space/ephemeris.ts.
"""

import json
from pathlib import Path

import de421
import numpy as np
from jplephem import Ephemeris
from scipy.interpolate import BSpline, make_interp_spline

FOLDER = Path(__file__).parent.parent / "src" / "language" / "space" / "de421"
SOURCE = "Fitted to DE421 (Folkner, Williams and Boggs; Jet Propulsion Laboratory, 2008)"
DEGREE = 9
J2000 = 2451545.0
# Days past J2000: a day before 1950, and a day after 2100.
FIRST, LAST = -18263.5, 36890.5
OBLIQUITY = np.radians(84381.448 / 3600)
DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
# Days between knots: the most that keeps the spline's error near that of rounding to a kilometre.
STEPS = dict(mercury=3, venus=16, emb=16, moon=2, mars=16, jupiter=32, saturn=32, uranus=32, neptune=32, pluto=32)

ephemeris = Ephemeris(de421)


def state(name, days):
    """Rows of km and of km/day in the J2000 ecliptic: the Moon's from the Earth, and the others' from the Sun."""
    both = np.array(ephemeris.position_and_velocity({"emb": "earthmoon"}.get(name, name), J2000, days))
    if name != "moon":
        both -= np.array(ephemeris.position_and_velocity("sun", J2000, days))
    cos, sin = np.cos(OBLIQUITY), np.sin(OBLIQUITY)
    return both.transpose(0, 2, 1) @ np.array([[1, 0, 0], [0, cos, -sin], [0, sin, cos]])


def encoded(numbers, order):
    text = []
    for number in np.diff(numbers, order, prepend=[0] * order).tolist():
        rest = 2 * abs(number) + (number < 0)
        while rest >= 32:
            text.append(DIGITS[32 + rest % 32])
            rest //= 32
        text.append(DIGITS[rest])
    return "".join(text)


for name, step in STEPS.items():
    segments = int(np.ceil((LAST - FIRST) / step))
    # Interpolating well beyond both ends keeps the end conditions out of the part that is kept.
    days = FIRST + step * np.arange(-40, segments + 40)
    wide = make_interp_spline(days, state(name, days)[0], k=DEGREE)
    first = int(np.searchsorted(wide.t, FIRST)) - DEGREE
    points = np.rint(wide.c[first : first + segments + DEGREE]).astype(np.int64)
    order = min(range(1, 12), key=lambda order: sum(len(encoded(axis, order)) for axis in points.T))
    file = dict(source=SOURCE, start=FIRST, step=step, order=order, axes=[encoded(axis, order) for axis in points.T])
    (FOLDER / f"{name}.json").write_text(json.dumps(file) + "\n")

    kept = BSpline(FIRST + step * np.arange(-DEGREE, segments + DEGREE + 1), points, DEGREE)
    days = np.linspace(FIRST, LAST, 200_003)
    km, km_per_day = (np.linalg.norm(kept(days, n) - truth, axis=1).max() for n, truth in enumerate(state(name, days)))
    print(f"{name:8} {km:5.2f} km {km_per_day / 86400 * 1e6:5.1f} mm/s")
