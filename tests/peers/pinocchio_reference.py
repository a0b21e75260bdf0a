"""Prints Pinocchio's kinematics and dynamics, with their derivatives, for each URDF of example-robot-data."""

import json
import sysconfig
import xml.etree.ElementTree as xml
from pathlib import Path

import numpy as np
import pinocchio as pin

ROBOTS = Path(sysconfig.get_path("purelib"), "cmeel.prefix", "share", "example-robot-data", "robots")
POINTS = 2


def sample(model, names, links, random):
    """Values at one random point, with the joints in the order of `names`."""
    joints = [model.joints[model.getJointId(name)] for name in names]
    order = [joint.idx_v for joint in joints]
    q, v, u = random.uniform(-1, 1, (3, len(names)))
    position, speed, given = pin.neutral(model), np.zeros(model.nv), np.zeros(model.nv)
    speed[order], given[order] = v, u
    for joint, value in zip(joints, q):
        # A continuous joint is stored as a cosine and a sine.
        position[joint.idx_q : joint.idx_q + joint.nq] = [value] if joint.nq == 1 else [np.cos(value), np.sin(value)]

    def square(matrix):
        return np.array(matrix).reshape(model.nv, model.nv)[np.ix_(order, order)]

    def slopes(blocks):
        return np.hstack([square(block) for block in blocks]).ravel()

    def fresh(function, *args):
        # The result is a view of the data, so it is copied while that lives.
        own = model.createData()
        return np.array(function(model, own, position, *args))

    mass = square(fresh(pin.crba))
    by_q, by_v, _ = fresh(pin.computeRNEADerivatives, speed, given)
    data = model.createData()
    pin.computeJointJacobians(model, data, position)
    pin.framesForwardKinematics(model, data, position)
    frames = [model.getFrameId(link, pin.FrameType.BODY) for link in links]
    jacobians = [pin.getFrameJacobian(model, data, frame, pin.LOCAL_WORLD_ALIGNED).reshape(6, -1) for frame in frames]
    values = {
        "point": np.concatenate([q, v, u]),
        "mass": mass.ravel(),
        "efforts": fresh(pin.rnea, speed, given)[order],
        "effortSlopes": slopes([by_q, by_v, fresh(pin.crba)]),
        "positions": np.ravel([data.oMf[frame].translation for frame in frames]),
        "positionSlopes": np.ravel([np.pad(j[:3, order], ((0, 0), (0, 2 * len(names)))) for j in jacobians]),
        "rotations": np.ravel([data.oMf[frame].rotation for frame in frames]),
    }
    if np.linalg.eigvalsh(mass)[0] > 1e-14:
        values["accelerations"] = fresh(pin.aba, speed, given)[order]
        values["accelerationSlopes"] = slopes(fresh(pin.computeABADerivatives, speed, given))
    return {key: value.tolist() for key, value in values.items()}


def reference(path):
    try:
        model = pin.buildModelFromUrdf(str(path))
    except ValueError:
        return None
    root = xml.parse(path).getroot()
    names = [joint.get("name") for joint in root.findall("joint") if joint.get("type") != "fixed"]
    links = [link.get("name") for link in root.findall("link")]
    random = np.random.default_rng(1)
    is_tree = names and model.nv == len(names)
    samples = [sample(model, names, links, random) for _ in range(POINTS)] if is_tree else []
    return {"path": str(path), "name": str(path.relative_to(ROBOTS)), "links": links, "samples": samples}


print(json.dumps([found for path in sorted(ROBOTS.rglob("*.urdf")) if (found := reference(path))]))
