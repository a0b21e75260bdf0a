import { inTopic } from '../builtins/builtin';
import { ATMOSPHERE } from './atmosphere';
import { BODY_FUNCTIONS } from './bodies';
import { DATES } from './dates';
import { ELEMENTS } from './elements';
import { FRAMES } from './frames';
import { KEPLER } from './kepler';
import { LAMBERT } from './lambert';
import { OBLATENESS } from './oblateness';

export const SPACE = inTopic('Space', [
  ...DATES,
  ...BODY_FUNCTIONS,
  LAMBERT,
  KEPLER,
  ...ELEMENTS,
  ...FRAMES,
  OBLATENESS,
  ...ATMOSPHERE,
]);
