import { mapElements } from '../tensor';
import { ANY, inTopic, SCALAR } from './builtin';

export const TRAJECTORY = inTopic('Along the trajectory', [
  {
    signature: 'initial(e)',
    doc: 'The value of e at the first node.',
    lower: ([x], call) => mapElements(x, (e) => call.sample(e, 0)),
  },
  {
    signature: 'final(e)',
    doc: 'The value of e at the last node.',
    lower: ([x], call) => mapElements(x, (e) => call.sample(e, -1)),
  },
  {
    signature: 'node(e, k)',
    doc: 'The value of e at node k, counted from 0, or from the end if negative.',
    shapes: [ANY, SCALAR],
    lower: ([x, k], call) => {
      const [node] = call.integers(k, 'A node number');
      return mapElements(x, (e) => call.sample(e, node));
    },
  },
  {
    signature: 'integral(e)',
    doc: 'The integral of e over the whole time span.',
    lower: ([x], call) => mapElements(x, (e) => call.integral(e)),
  },
]);
