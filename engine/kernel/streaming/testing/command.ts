import { spawn } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { onTestFinished, vi } from "vitest";
import { PATIENCE } from "./servers";

/** Starts `blimp run` in a folder. */
export function blimpRun(cwd: string, ...args: string[]) {
  const child = spawn(process.execPath, [resolve("bin/blimp.js"), "run", ...args], { cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  const printed = { out: "", error: "" };
  child.stdout.on("data", (text) => {
    printed.out += text;
  });
  child.stderr.on("data", (text) => {
    printed.error += text;
  });
  return {
    printed,
    /** Its exit code, or the signal that ended it. */
    ended: once(child, "close").then(([code, signal]) => code ?? signal),
    says: (text: string) => vi.waitUntil(() => (printed.out + printed.error).includes(text), PATIENCE),
  };
}

/**
 * A script that totals the words of `lines` until there are `args[1]`. The word in `args[0]` kills it in the middle of
 * a batch: after the state has changed, and before the checkpoint.
 */
export const totalsScript = (lines: string) => `
  const ssc = new StreamingContext(sc, 0.05);
  ssc.checkpoint("saved");
  ${lines}.mapToPair((word) => [word, 1]).updateStateByKey((ones, n = 0) => n + ones.length).foreachRDD(async (rdd) => {
    const totals = Object.fromEntries(await rdd.sortByKey().collect());
    if (args[0] in totals) process.kill(process.pid, "SIGKILL");
    console.log(JSON.stringify(totals));
    if ((await rdd.values().sum()) >= Number(args[1])) ssc.stop();
  });
  ssc.start();
  await ssc.awaitTermination();`;

export const lastLine = (text: string) => text.trimEnd().split("\n").at(-1);
