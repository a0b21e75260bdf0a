/** Runs one of the editor's own actions, once it has loaded. Importing this does not load it. */
export const activeEditor: { run?(action: string): void } = {};
