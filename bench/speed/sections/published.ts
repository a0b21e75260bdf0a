import { analyze } from '../../../src/language/analyze';
import { modelJson } from '../../reference/model-json';
import { TITLES, type Bench, type Trial } from '../bench';
import { statedJob } from '../problems';
import { coldFailure, coldTime, figure, least, meanRatio, timeCell, type Report } from '../report';
import { LARGE, MID_SIZED, type Stated } from '../stated';

/** Those of peers/published.py. */
const FORMS = ['radau-mapped', 'radau-expanded', 'shooting-mapped'];

export function midSized(bench: Bench): Promise<Report> {
  return firstSolves(bench, MID_SIZED, 'Mid-sized problems');
}

export function large(bench: Bench): Promise<Report> {
  return firstSolves(bench, LARGE, 'Large problems');
}

/** The first solve of a new process, by us and by IPOPT in its best form. */
async function firstSolves(bench: Bench, all: readonly Stated[], title: string): Promise<Report> {
  const { sides: chosen, repeats, everyForm } = bench.choices;
  const rivals = [
    ...(chosen.includes('other') ? (['other'] as const) : []),
    ...(chosen.some((side) => side.startsWith('ipopt')) ? (['ipopt-best'] as const) : []),
  ];
  const sides = [...(chosen.includes('node') ? (['node'] as const) : []), ...rivals];
  const problems = bench.among(all);
  const trials: Trial[] = [];
  for (const problem of problems) {
    const job = statedJob(problem);
    const exported: unknown = JSON.parse(modelJson(analyze(problem.source).model!));
    for (const side of sides) {
      const jobs =
        side === 'ipopt-best'
          ? (everyForm ? FORMS : [undefined]).map((form) => ({ ...job, exported, form }))
          : [job];
      const byForm: Trial[][] = [];
      for (const own of jobs) byForm.push(await bench.repeatAlone(side, own, repeats));
      const fastest = least(byForm.map(coldTime));
      trials.push(...(byForm.find((own) => coldTime(own) === fastest) ?? byForm[0]));
    }
  }

  const of = (name: string, side: string): Trial[] =>
    trials.filter((trial) => trial.problem === name && trial.side === side);
  const ratio = (name: string, rival: string): number =>
    coldTime(of(name, rival)) / coldTime(of(name, 'node'));
  const heading = [
    'Problem',
    ...sides.map((side) => TITLES[side]),
    ...rivals.map((rival) => `${TITLES[rival]} ÷ Brachis`),
    'Iterations',
    'Objectives',
    'Notes',
  ];
  const rows = problems.map(({ name }) => {
    const firsts = sides.map((side) => of(name, side)[0]);
    const notes = firsts.flatMap((trial) => [
      trial.runs[0]?.form,
      coldFailure(trial) && `${TITLES[trial.side]}: ${coldFailure(trial)}`,
    ]);
    return [
      name,
      ...sides.map((side) => timeCell(of(name, side))),
      ...rivals.map((rival) => figure(ratio(name, rival))),
      firsts.map(({ runs }) => runs[0]?.iterations ?? '–').join(' / '),
      firsts.map(({ runs }) => runs[0]?.objective?.toPrecision(6) ?? '–').join(' / '),
      notes.filter(Boolean).join('; '),
    ];
  });
  const summary = rivals.map((rival) =>
    meanRatio(
      `${title}, first solve in a new process: ${TITLES[rival]} ÷ ${TITLES.node}`,
      problems.map(({ name }) => ratio(name, rival)),
    ),
  );
  return {
    tables: [{ title: `${title}: first solve in a new process, in ms`, rows: [heading, ...rows] }],
    summary,
    raw: trials,
  };
}
