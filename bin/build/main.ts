// The build: `tsx bin/build/main.ts [generate] [engine] [app]`. Later steps import what earlier ones write,
// so each is loaded only when its turn comes.
import { root } from "./paths";

const steps: Record<string, () => Promise<void>> = {
  async generate() {
    await (await import("./crawlers")).writeCrawlers();
    await (await import("./functions")).writeFunctions();
    await (await import("./scanner")).writeScanner();
    (await import("./zstd")).writeZstd();
    (await import("./atlas")).writeAtlas();
    await (await import("./sample")).writeSample();
  },
  async engine() {
    await (await import("./bundles")).buildBundles();
    await (await import("./api-types")).writeApiTypes();
  },
  async app() {
    await (await import("./app")).buildApp();
  },
};

process.chdir(root);
for (const name of process.argv.slice(2)) await steps[name]();
