export { figureOf } from './figure';
export { FUNCTIONS, type RobotArguments } from './functions';
export { meshCandidates } from './meshes';
export { linkOf, loadRobot, type Robot } from './robot';
