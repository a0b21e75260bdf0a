"""Loads exported trajectories with their real readers, and interpolates them at given times.

Takes a JSON list of {format, path, times} on standard input. Times are seconds from the start.
"""
import json
import struct
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np


def read_oem(path, times):
    from astropy.time import TimeDelta
    from astropy.utils import data, iers
    from oem import OrbitEphemerisMessage

    iers.conf.auto_download = False
    data.conf.allow_internet = False
    ephemeris = OrbitEphemerisMessage.open(path)
    start = ephemeris.segments[0].useable_start_time.tdb
    states = [ephemeris(start + TimeDelta(time, format="sec")) for time in times]
    return {
        "values": [(1000 * state.position).tolist() for state in states],
        "about": [len(ephemeris.segments), states[0].center, states[0].frame, start.tt.isot[:23]],
    }


def controller_splines(names, points, times):
    """ROS's controller joins the points by the Hermite polynomials of all the derivatives that they have."""
    from scipy.interpolate import BPoly

    knots = [point["time_from_start"]["sec"] + point["time_from_start"]["nanosec"] / 1e9 for point in points]
    keys = [key for key in ("positions", "velocities", "accelerations") if len(points[0].get(key, []))]
    assert all(isinstance(value, float) for point in points for key in keys for value in point[key])
    joints = [
        BPoly.from_derivatives(knots, [[point[key][joint] for key in keys] for point in points])(times)
        for joint in range(len(names))
    ]
    return {"values": np.transpose(joints).tolist(), "about": [*names, *points[-1]["velocities"]]}


def read_mcap(path, times):
    from dataclasses import asdict

    from rosbags.highlevel import AnyReader
    from rosbags.typesys import Stores, get_typestore

    with AnyReader([Path(path)]) as bag:
        [(connection, _, raw)] = bag.messages()
        message = bag.deserialize(raw, connection.msgtype)
        # The definition in the file is ROS's own.
        ros = get_typestore(Stores.ROS2_JAZZY)
        assert bag.typestore.hash_rihs01(connection.msgtype) == ros.hash_rihs01(connection.msgtype)
    return controller_splines(message.joint_names, [asdict(point) for point in message.points], times)


def read_yaml(path, times):
    import yaml

    message = yaml.safe_load(Path(path).read_text())
    return controller_splines(message["joint_names"], message["points"], times)


def read_crazyflie(path, times):
    """cflib has no evaluator, so this evaluates the bytes that it would upload."""
    from cflib.crazyflie.mem import MemoryElement, Poly4D, TrajectoryMemory

    uploads = []
    handler = SimpleNamespace(write=lambda _memory, _address, data, **_: uploads.append(bytes(data)))
    memory = TrajectoryMemory(0, MemoryElement.TYPE_TRAJ, 4096, handler)
    for row in np.loadtxt(path, delimiter=",", skiprows=1):
        memory.trajectory.append(Poly4D(row[0], *(Poly4D.Poly(list(axis)) for axis in row[1:].reshape(4, 8))))
    assert memory.write_data(None) <= memory.size
    pieces = np.array(list(struct.iter_unpack("<33f", uploads[0])))
    starts = np.cumsum(pieces[:, 32]) - pieces[:, 32]
    values = []
    for time in times:
        k = np.searchsorted(starts, time, side="right") - 1
        values.append(np.polynomial.polynomial.polyval(time - starts[k], pieces[k, :24].reshape(3, 8).T).tolist())
    return {"values": values, "about": []}


READERS = {"oem": read_oem, "mcap": read_mcap, "yaml": read_yaml, "crazyflie": read_crazyflie}
print(json.dumps([READERS[job["format"]](job["path"], job["times"]) for job in json.load(sys.stdin)]))
