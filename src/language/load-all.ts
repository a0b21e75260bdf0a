/* Importing this makes `analyze` ready for any text, with no wait. The page must not import it. */
import { ROBOTICS } from './on-demand';
import * as robotics from './robots';

ROBOTICS.provide(robotics);
