// Loaded with `node --require`, it sends the process the signal KILL_WITH at the KILL_AT-th change that it makes to the
// disk below KILL_BELOW. A file that is being written gets half of its content first. With KILL_CHILDREN, the processes
// that it has started die too, as in a container that is killed. A process that lives to its end prints its steps.

const childProcess = require("node:child_process");
const fs = require("node:fs");
const { syncBuiltinESMExports } = require("node:module");
const { resolve } = require("node:path");

const { KILL_AT, KILL_WITH = "SIGKILL", KILL_BELOW, KILL_CHILDREN } = process.env;
const { writeFileSync } = fs;
const { spawn } = childProcess;
const children = [];
let steps = 0;

childProcess.spawn = (...args) => {
  children.push(spawn(...args));
  return children.at(-1);
};

function step(name, path, content, options) {
  if (typeof path !== "string" || !resolve(path).startsWith(KILL_BELOW) || ++steps !== Number(KILL_AT)) return;
  if (KILL_WITH === "SIGKILL" && name === "writeFile") {
    const bytes = Buffer.concat([content].flat().map((chunk) => Buffer.from(chunk)));
    writeFileSync(path, bytes.subarray(0, bytes.length >> 1), options);
  }
  if (KILL_CHILDREN) for (const child of children) child.kill("SIGKILL");
  process.kill(process.pid, KILL_WITH);
}

function watch(module, key, name) {
  const real = module[key];
  module[key] = (...args) => {
    step(name, ...args);
    return real(...args);
  };
}

for (const name of ["mkdir", "rename", "rm", "rmdir", "writeFile"]) {
  watch(fs, `${name}Sync`, name);
  watch(fs.promises, name, name);
}
syncBuiltinESMExports();
process.on("exit", () => fs.writeSync(2, `steps: ${steps}\n`));
