import { BlimpError, unsupported } from "../../../core/plan/errors";
import { BINARY_FORMAT_NAMES, FILE_FORMATS } from "../../../core/plan/file-formats";
import type { Read } from "../../../core/plan/plan";
import type { WriteTarget } from "../../../core/ports/backend";
import type { FileSystem } from "../../../core/ports/host";
import { isPartition, listFiles } from "../files/list";

/** What Spark, pyarrow and Blimp leave in a folder of data, and what a file manager adds. */
const DATA_FILES = [
  /^part-\d+[\w-]*(\.(c\d+|csv|json|txt|gz|bz2|zst|zstd|snappy|deflate|lz4|xz))*$/,
  new RegExp(`\\.(${BINARY_FORMAT_NAMES.flatMap((name) => FILE_FORMATS[name].tableEndings).join("|")})$`),
  /^(_SUCCESS|_metadata|_common_metadata|\.DS_Store|\..+\.crc)$/,
];

/** What has a name that begins with this belongs to a write that is under way. */
export const DRAFT_PREFIX = ".blimp-";

const isDataFile = (name: string) => DATA_FILES.some((pattern) => pattern.test(name));

/** Whether a path within a table's folder is one that a write may remove. */
export const isPartOfTable = (path: string) => path.split("/").every((name) => isPartition(name) || isDataFile(name));

/** Whether the write is to go ahead. It throws if the mode forbids it. */
export async function mayWrite(files: FileSystem, target: WriteTarget, reads: readonly Read[]): Promise<boolean> {
  const { path, mode = "error" } = target;
  if (/^(?!file:)[a-z][a-z0-9]+:\/\//i.test(path)) {
    throw unsupported(`writing to "${path}"`, "Write to a local folder, and copy that.");
  }
  const found = await files.find(path);
  if (!found) return true;
  if (mode === "ignore") return false;
  if (mode === "error") throw pathExists(target);
  if (mode === "overwrite") await refuseSource(files, path, reads);
  if (found !== "folder") {
    throw new BlimpError({
      code: "PATH_ALREADY_EXISTS",
      message: `"${path}" is a file, and a write makes a folder.`,
      hint: "Choose another path.",
    });
  }
  if (mode === "overwrite") await refuseStrays(files, path, path);
  return true;
}

function pathExists({ path, format }: WriteTarget): BlimpError {
  const modes = 'Write with mode("overwrite") to replace it, or mode("append") to add to it.';
  return new BlimpError({
    code: "PATH_ALREADY_EXISTS",
    message: `"${path}" already exists.`,
    hint: format === "lines" ? "Choose another path." : modes,
  });
}

async function refuseSource(files: FileSystem, path: string, reads: readonly Read[]): Promise<void> {
  const place = await files.canonical(path);
  for (const { paths } of reads) {
    for (const file of await listFiles(files, paths)) {
      if (!`${await files.canonical(file.path)}/`.startsWith(place.replace(/\/?$/, "/"))) continue;
      throw new BlimpError({
        code: "UNSUPPORTED_OVERWRITE.PATH",
        message: `"${path}" cannot be overwritten, since this query reads "${file.path}".`,
        hint: "Write to another path.",
      });
    }
  }
}

async function refuseStrays(files: FileSystem, root: string, folder: string): Promise<void> {
  for (const { name, isFolder } of await files.list(folder)) {
    const path = `${folder.replace(/\/$/, "")}/${name}`;
    if (isFolder && isPartition(name)) {
      await refuseStrays(files, root, path);
    } else if (!name.startsWith(DRAFT_PREFIX) && (isFolder || !isDataFile(name))) {
      throw new BlimpError({
        code: "UNSUPPORTED_OVERWRITE.OTHER_FILES",
        message: `"${root}" cannot be overwritten, since it holds "${path}", which is not a written data file.`,
        hint: "Write to a folder of its own, or move that out of the way.",
      });
    }
  }
}
