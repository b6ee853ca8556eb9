import type { NotebookFile } from "@/engine/hosts/browser/files";
import { compareNames } from "@/engine/local/formats/files/order";

/** A file, or a folder with all the files below it. */
export type TreeNode = Readonly<{
  name: string;
  path: string;
  isFolder: boolean;
  files: readonly NotebookFile[];
  bytes: number;
}>;

/** What lies directly in a folder, folders first. `prefix` is empty, or ends in `/`. */
export function nodesIn(prefix: string, files: readonly NotebookFile[]): TreeNode[] {
  const groups = new Map<string, NotebookFile[]>();
  for (const file of files) {
    const [name] = file.path.slice(prefix.length).split("/");
    if (!groups.get(name)?.push(file)) groups.set(name, [file]);
  }
  const nodes = [...groups].map(([name, files]) => {
    const path = prefix + name;
    return {
      name,
      path,
      isFolder: files[0].path !== path,
      files,
      bytes: files.reduce((sum, { blob }) => sum + blob.size, 0),
    };
  });
  return nodes.sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || compareNames(a.name, b.name));
}
