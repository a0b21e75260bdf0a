import { EVERY_OPERATION, knownProblem, smallPython, testScript } from './support';

const python = smallPython();

for (const name of [
  'brachistochrone',
  'bryson-denham',
  'cart-pole',
  'obstacle',
  'orbit-raising',
  'van-der-pol',
])
  testScript(python, 'casadi', name, knownProblem(name), 1e-4);
testScript(python, 'casadi', 'every operation', EVERY_OPERATION, 1e-6);
