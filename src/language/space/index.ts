import { inTopic } from '../builtins/builtin';
import { DATES } from './dates';

export const SPACE = inTopic('Space', [...DATES]);
