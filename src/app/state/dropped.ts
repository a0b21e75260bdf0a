const MOST_ENTRIES = 5000;
const ROBOT_FILE = /\.(urdf|stl)$/i;

/** A dropped folder stands for the URDF and STL files in it, which are named by their paths within it. */
export async function droppedFiles({ items, files }: DataTransfer): Promise<File[]> {
  // The list is emptied once the event has been handled, so it is read before any wait.
  const entries = Array.from(items, (item) => item.webkitGetAsEntry());
  const folders = entries.filter((entry): entry is FileSystemDirectoryEntry => entry?.isDirectory === true);
  const found = [...files].filter(({ name }) => !folders.some((folder) => folder.name === name));
  for (const folder of folders) {
    const inside = await robotFilesIn(folder);
    if (inside.length === 0) throw new Error(`the folder ${folder.name} has no URDF or STL file`);
    found.push(...inside);
  }
  return found;
}

async function robotFilesIn(root: FileSystemDirectoryEntry): Promise<File[]> {
  const entries: FileSystemEntry[] = [root];
  const files: File[] = [];
  for (const entry of entries) {
    if (entries.length > MOST_ENTRIES)
      throw new Error(`the folder ${root.name} has over ${MOST_ENTRIES.toLocaleString('en')} files`);
    if (entry.name.startsWith('.')) continue;
    if (entry.isDirectory) entries.push(...(await listed(entry as FileSystemDirectoryEntry)));
    else if (ROBOT_FILE.test(entry.name)) {
      const file = await new Promise<File>((resolve, reject) =>
        (entry as FileSystemFileEntry).file(resolve, reject),
      );
      files.push(new File([file], entry.fullPath.slice(root.fullPath.length + 1)));
    }
  }
  return files;
}

/** A reader gives a folder's entries a batch at a time, and then none. */
async function listed(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader();
  const entries: FileSystemEntry[] = [];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0 || entries.push(...batch) > MOST_ENTRIES) return entries;
  }
}
