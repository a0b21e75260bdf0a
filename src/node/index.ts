// The package's root in Node, where the memory that is left can be measured.
import { setMemoryGauge } from '../interrupt/poll';
import { checkMemory } from './memory-gauge';

setMemoryGauge(checkMemory);

export * from '../index';
