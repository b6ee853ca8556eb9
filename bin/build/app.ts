import { cp, rm } from "node:fs/promises";
import { stampBuild } from "../stamp.js";
import { root, runTool } from "./paths";

/** Next also gathers whatever in the checkout looks like a path that the server builds at run time. */
const SERVER_FILES = [".next", "node_modules", "package.json", "server.js"];

/** Builds the Next app, and gathers it in `dist/app` with all that it needs to run. */
export async function buildApp(): Promise<void> {
  if (!runTool("next/dist/bin/next", ["build"], { NEXT_TELEMETRY_DISABLED: "1" })) throw new Error("next build failed");
  await rm("dist/app", { recursive: true, force: true });
  for (const name of SERVER_FILES) {
    // npm packs nested node_modules, but drops the symbolic links that Turbopack leaves there.
    await cp(`.next/standalone/${name}`, `dist/app/${name}`, { recursive: true, dereference: true });
  }
  await cp(".next/static", "dist/app/.next/static", { recursive: true });
  await cp("public", "dist/app/public", { recursive: true });
  stampBuild(root);
}
