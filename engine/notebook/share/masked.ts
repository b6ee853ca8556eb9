import type { Notebook } from "../document/document";
import { namesFileOrFolder, titleOf } from "../files/titles";
import { maskNotebook } from "../mask/mask";
import { detachablePaths, nameOf, withoutFolders } from "./folders";

/**
 * Files lose their folders before anything is masked, so that masking sees the names which will leave. `otherPaths`
 * lose theirs too.
 */
export function maskedForSharing(own: Notebook, otherPaths: readonly string[] = []): Notebook {
  const bare = withoutFolders(own, [...otherPaths, ...detachablePaths(own)]);
  const paths = own.files.map(({ path }) => path);
  // The numbers that keep files of one name apart have no place in a title.
  const names = paths.map((path, i) => (path === bare.files[i].path ? path : nameOf(path)));
  const isOutdated = namesFileOrFolder(own.title, paths) && names.some((name, i) => name !== paths[i]);
  return maskNotebook(isOutdated ? { ...bare, title: titleOf(names) } : bare);
}
