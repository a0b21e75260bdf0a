import type { ReactNode } from 'react';
import { ClosedLoop } from './ClosedLoop';
import { Sweeps } from './Sweeps';

/** The studies that take many solves. */
export default function Batch(): ReactNode {
  return (
    <div className="prose">
      <Sweeps />
      <ClosedLoop />
    </div>
  );
}
