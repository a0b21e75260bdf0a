import { readStl } from '../src/model/stl';
import type { Diagnostic } from '../src/model/diagnostic';
import type { Model, SceneItem } from '../src/model/model';
import { isMeshName } from '../src/model/scene-style';

const MOST_KEPT = 200;
/** By name, the text that was last read. Each key press is checked, and a robot's meshes may come to megabytes. */
const readable = new Map<string, string>();

function meshesOf({ style: { shape, robot } = {} }: SceneItem): string[] {
  if (robot) return robot.parts.flatMap(({ solid }) => (solid.kind === 'mesh' ? solid.file : []));
  return shape && isMeshName(shape) ? [shape] : [];
}

/** For each STL file of the scene that is missing or unreadable. Only the page draws them, so only it warns. */
export function meshWarnings({ scene }: Model, files: Record<string, string> = {}): Diagnostic[] {
  const named = new Map(scene.flatMap((item) => meshesOf(item).map((name) => [name, item])));
  return [...named].flatMap(([name, { kind, span }]): Diagnostic[] => {
    const instead = kind === 'robot' ? 'the robot is drawn without it' : 'a plain body is drawn';
    const warning = (message: string): Diagnostic[] => [
      { severity: 'warning', message: `${message}, so ${instead}`, span },
    ];
    if (!Object.hasOwn(files, name)) return warning(`There is no file \`${name}\``);
    try {
      if (readable.get(name) !== files[name]) readStl(files[name]);
      if (readable.size === MOST_KEPT) readable.clear();
      readable.set(name, files[name]);
      return [];
    } catch (error) {
      return warning(`\`${name}\` cannot be read: ${(error as Error).message}`);
    }
  });
}
