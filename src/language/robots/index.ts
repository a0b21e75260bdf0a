export { figureOf } from './figure';
export { FUNCTIONS, type RobotArguments } from './functions';
export { linkOf, loadRobot, type Robot } from './robot';
