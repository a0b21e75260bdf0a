export type TrajectoryFormat = 'csv' | 'oem' | 'mcap' | 'yaml' | 'crazyflie';

/** What a trajectory can be exported as. The first ending is the usual one. */
export const TRAJECTORY_FORMATS: Record<TrajectoryFormat, { label: string; endings: string[] }> = {
  csv: { label: 'Dense CSV', endings: ['.csv'] },
  oem: { label: 'CCSDS OEM', endings: ['.oem'] },
  mcap: { label: 'ROS 2 bag', endings: ['.mcap'] },
  yaml: { label: 'ROS 2 message', endings: ['.yaml', '.yml'] },
  crazyflie: { label: 'Crazyflie', endings: ['.csv'] },
};

export const TRAJECTORY_ENDINGS = [
  ...new Set(Object.values(TRAJECTORY_FORMATS).flatMap(({ endings }) => endings)),
];
