import { useMemo, useState, type ReactNode } from 'react';
import { compact, significant } from '../format';
import { subscriptOf, timeAt } from '../series';
import { IconButton } from '../shell/IconButton';
import { isOutOfDate } from '../state/status';
import { useWorkbench } from '../state/store';
import { useView } from '../state/view';
import { CurvesChart } from './CurvesChart';
import type { GradientRow } from '../../analysis/gradient-check';
import type { Curves, ResponseRequest } from '../../analysis/responses';
import type { Found, Subject } from '../../analysis/service';
import { Study } from './Study';

const MOST_OPTIONS = 200;

type Props = { subject: Subject | undefined };

export default function Analysis(): ReactNode {
  const solved = useWorkbench((state) => (isOutOfDate(state) ? undefined : state.solved));
  const subject = useMemo(() => solved && { ...solved.project, result: solved.result }, [solved]);
  return (
    <div className="prose">
      <MultiStart subject={subject} />
      <Gradients subject={subject} />
      <Responses subject={subject} />
      <DescribingFunction subject={subject} />
    </div>
  );
}

function Choice({ name, label, options }: { name: string; label: string; options: string[] }): ReactNode {
  return (
    <select name={name} aria-label={label}>
      {options.slice(0, MOST_OPTIONS).map((option) => (
        <option key={option}>{option}</option>
      ))}
    </select>
  );
}

function MultiStart({ subject }: Props): ReactNode {
  const pinned = useView((view) => view.pinned);
  const show = (found: Found[]): ReactNode =>
    found.length === 0 ? (
      <p>No start reached an optimum.</p>
    ) : (
      <table className="numbers">
        <thead>
          <tr>
            <th>optimum</th>
            <th>starts</th>
            <th>compare</th>
          </tr>
        </thead>
        <tbody>
          {found.map(({ result, count }, i) => (
            <tr key={i}>
              <td>{significant(result.objective, 7)}</td>
              <td>{count}</td>
              <td>
                <IconButton
                  icon="pin"
                  label={`Pin optimum ${i + 1}`}
                  pressed={pinned === result}
                  onClick={() => useView.setState({ pinned: pinned === result ? undefined : result })}
                />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    );
  return (
    <Study<Found[]>
      title="Multi-start"
      about="Solves from scattered guesses, and lists the distinct local optima."
      subject={subject}
      jobFor={(of, field) => (service) => service.multiStart(of, Number(field('starts')))}
      show={show}
    >
      <label>
        Starts <input name="starts" type="number" required min={2} max={1000} defaultValue={8} />
      </label>
    </Study>
  );
}

function gradientTable(rows: GradientRow[]): ReactNode {
  return (
    <table className="numbers">
      <thead>
        <tr>
          <th>parameter</th>
          <th>multipliers</th>
          <th>differences</th>
        </tr>
      </thead>
      <tbody>
        {rows.map(({ label, reported, differenced }) => (
          <tr key={label}>
            <td>{label}</td>
            <td>{compact(reported, 5)}</td>
            <td>{Number.isNaN(differenced) ? 'not solved' : compact(differenced, 5)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Gradients({ subject }: Props): ReactNode {
  const none = useWorkbench((state) => state.outline?.parameters.length === 0);
  return (
    <Study<GradientRow[]>
      title="Gradient check"
      about="The optimum's derivative with respect to each param, beside a difference of two more solves."
      subject={subject}
      jobFor={none ? undefined : (of) => (service) => service.gradients(of)}
      show={gradientTable}
    />
  );
}

function Responses({ subject }: Props): ReactNode {
  const [kind, setKind] = useState<ResponseRequest['kind']>('step');
  const inputs = (subject?.result.quantities ?? [])
    .filter((quantity) => quantity.kind === (kind === 'initial' ? 'state' : 'control'))
    .flatMap(({ name, shape }) =>
      Array.from({ length: shape.reduce((a, b) => a * b, 1) }, (_, i) => name + subscriptOf(shape, i)),
    );
  const requestFor = ({ result }: Subject, input: string): ResponseRequest => {
    const { time } = result.trajectory;
    return {
      kind,
      input,
      at: timeAt(time, useView.getState().cursor ?? 1),
      duration: time.at(-1)! - time[0],
    };
  };
  return (
    <Study<Curves>
      title="Responses"
      about="How the states answer a unit input, with the dynamics linearised at the time cursor."
      subject={subject}
      jobFor={(of, field) => (service) => service.response(of, requestFor(of, field('input')))}
      show={(curves) => <CurvesChart label="Response against time" curves={curves} />}
    >
      <select
        aria-label="Kind of response"
        value={kind}
        onChange={({ target }) => setKind(target.value as typeof kind)}
      >
        <option value="step">Step in</option>
        <option value="impulse">Impulse in</option>
        <option value="initial">Initial change of</option>
      </select>
      <Choice name="input" label="Input" options={inputs} />
    </Study>
  );
}

function DescribingFunction({ subject }: Props): ReactNode {
  const source = useWorkbench((state) => state.outline?.source ?? '');
  const names = Array.from(source.matchAll(/^fn[ \t]+([^\s(]+)[ \t]*\([^,()]+\)/gm), ([, name]) => name);
  return (
    <Study<Curves>
      title="Describing function"
      about="The gain of a fn of one number for a sine wave, against the wave's amplitude."
      subject={subject}
      jobFor={
        names.length === 0
          ? undefined
          : (of, field) => (service) =>
              service.describingFunction(of, field('name'), Number(field('largest')))
      }
      show={(curves) => <CurvesChart label="Gain against amplitude" curves={curves} />}
    >
      <Choice name="name" label="Function" options={names} />
      <label>
        up to <input name="largest" type="number" required step="any" defaultValue={5} />
      </label>
    </Study>
  );
}
