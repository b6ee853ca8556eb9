import { nodeUnpacking } from "../hosts/node/unpacking";
import { blobFile } from "../local/formats/files/blob";
import { type LookupFile, readLookups } from "../local/lookups/read-lookup";

export * from "./lookup-files";

type Content = string | Uint8Array<ArrayBuffer>;

/** Reads files as if they had been dropped in this order. Each is its content, or a name and its content. */
export async function testLookups(...files: (Content | [name: string, content: Content])[]): Promise<LookupFile[]> {
  const added: LookupFile[] = [];
  for (const file of files) {
    const [name, content] = Array.isArray(file) ? file : ["test.mmdb", file];
    added.push(...(await readLookups(nodeUnpacking, blobFile(name, new Blob([content]), ""))));
  }
  return added;
}
