import { mkdir, writeFile } from "node:fs/promises";
import crawlers from "crawler-user-agents";

const FOLDER = "engine/language/functions/log/generated";

/** The package also holds sample agents and descriptions, which are twenty times the size of its patterns and tags. */
export async function writeCrawlers(): Promise<void> {
  // Its types leave out the tags.
  const tagged: readonly { pattern: string; tags?: string[] }[] = crawlers;
  const entries = tagged.map(({ pattern, tags = [] }) => ({ pattern, tags }));
  const source = `// Written by \`npm run generate\` from the package crawler-user-agents, which is under the MIT licence.
export const CRAWLERS: readonly { pattern: string; tags: readonly string[] }[] = ${JSON.stringify(entries)};
`;
  await mkdir(FOLDER, { recursive: true });
  await writeFile(`${FOLDER}/crawlers.ts`, source);
}
