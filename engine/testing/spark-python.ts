import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import envPaths from "env-paths";

/** fastavro reads snappy with cramjam. */
const PACKAGES = ["python=3.13", "pyspark=4.1.2", "pyarrow", "fastavro", "cramjam"];
const INSTALLERS = ["micromamba", "mamba", "conda"];

/** A Python that has PySpark, pyarrow and fastavro, and the variables to run it with. */
export type SparkPython = Readonly<{ python: string; env: NodeJS.ProcessEnv }>;

/** The one that `BLIMP_SPARK_PYTHON` names; or else one from conda-forge, installed once in the user's cache folder. */
export function sparkPython(): SparkPython {
  const given = process.env.BLIMP_SPARK_PYTHON;
  return given ? { python: given, env: process.env } : pythonWith(PACKAGES);
}

/** The oldest release of Spark that Blimp works with. */
export const oldestSparkPython = (): SparkPython => pythonWith(["python=3.13", "pyspark=4.0.1"]);

function pythonWith(wanted: readonly string[]): SparkPython {
  const packages = hasJava() ? wanted : [...wanted, "openjdk=17"];
  const prefix = join(envPaths("blimp", { suffix: "" }).cache, packages.join("-").replaceAll("=", ""));
  install(prefix, packages);
  const java = join(prefix, "lib/jvm");
  return { python: join(prefix, "bin/python"), env: { ...process.env, ...(existsSync(java) && { JAVA_HOME: java }) } };
}

/** Spark 4.1 runs on 17 and 21. */
function hasJava(): boolean {
  const java = process.env.JAVA_HOME ? join(process.env.JAVA_HOME, "bin/java") : "java";
  return /version "(17|21)\b/.test(spawnSync(java, ["-version"], { encoding: "utf8" }).stderr ?? "");
}

function install(prefix: string, packages: readonly string[]): void {
  const finished = join(prefix, ".installed");
  if (existsSync(finished)) return;
  const installer = INSTALLERS.find((name) => spawnSync(name, ["--version"]).status === 0);
  if (!installer) {
    throw new Error(
      `Install micromamba, mamba or conda, or set BLIMP_SPARK_PYTHON to a Python with ${PACKAGES.slice(1).join(", ")}.`,
    );
  }
  rmSync(prefix, { recursive: true, force: true });
  mkdirSync(dirname(prefix), { recursive: true });
  console.error(`Installing ${packages.join(", ")} in ${prefix}…`);
  const args = ["create", "--yes", "--quiet", "--prefix", prefix, "--override-channels", "--channel", "conda-forge"];
  if (spawnSync(installer, [...args, ...packages], { stdio: ["ignore", 2, 2] }).status !== 0) {
    throw new Error(`${installer} could not install Spark. Its output is above.`);
  }
  writeFileSync(finished, "");
}
