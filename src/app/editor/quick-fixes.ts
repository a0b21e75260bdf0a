import { Range, type editor, type IRange, type languages } from './monaco';

interface Fix {
  title: string;
  range: IRange;
  text: string;
}

/** The checker's messages say what to write; these read that back. */
function fixesFor(model: editor.ITextModel, marker: editor.IMarkerData): Fix[] {
  const { message, startLineNumber: line } = marker;
  const marked = model.getValueInRange(marker);
  const fixes: Fix[] = [];
  const meant = /did you mean `([^`]+)`/.exec(message)?.[1];
  if (meant && message.includes(`\`${marked}\``))
    fixes.push({ title: `Change to ${meant}`, range: marker, text: meant });
  if (message.startsWith('Unknown name')) {
    fixes.push({
      title: `Declare ${marked} as a parameter`,
      range: new Range(line, 1, line, 1),
      text: `param ${marked} = 1 in [0, 2]\n`,
    });
  }
  const state = /add a line `([^`]+)' = /.exec(message)?.[1];
  if (state) {
    const end = model.getFullModelRange().collapseToEnd();
    fixes.push({
      title: `Add dynamics for ${state}`,
      range: end,
      text: `${end.endColumn > 1 ? '\n' : ''}${state}' = 0\n`,
    });
  }
  if (message.includes('write `*` to multiply')) {
    const spaced = model.getLineContent(line)[marker.startColumn - 2] === ' ';
    fixes.push({ title: 'Insert *', range: Range.collapseToStart(marker), text: spaced ? '* ' : ' * ' });
  }
  return fixes;
}

export const quickFixes: languages.CodeActionProvider = {
  provideCodeActions(model, _range, { markers }) {
    const actions = markers.flatMap((marker) =>
      fixesFor(model, marker).map(({ title, range, text }, i) => ({
        title,
        kind: 'quickfix',
        isPreferred: i === 0,
        diagnostics: [marker],
        edit: {
          edits: [{ resource: model.uri, versionId: model.getVersionId(), textEdit: { range, text } }],
        },
      })),
    );
    return { actions, dispose(): void {} };
  },
};
