import { BlimpError } from "../../../core/plan/errors";
import type { FileInfo, Host } from "../../../core/ports/host";
import { ReaderPool } from "../reader/pool";
import type { ByteFile, DataFile, DataFormat } from "./format";

/** Opens one file. Whatever goes wrong with it, now or later, the error names it. */
export async function openDataFile(format: DataFormat, host: Host, info: FileInfo): Promise<DataFile> {
  const open = await format.load();
  const fail = (error: unknown): never => {
    if (error instanceof BlimpError && (error.code === "CANCELLED" || error.message.includes(info.path))) throw error;
    if (error instanceof BlimpError) {
      throw new BlimpError({ code: error.code, message: `In "${info.path}": ${error.message}`, hint: error.hint });
    }
    // The runtime's own errors speak of arrays and properties, which would tell the user nothing.
    const cause = error instanceof Error && error.name === "Error" ? `: ${error.message.replace(/\.$/, "")}` : "";
    throw new BlimpError({
      code: "FAILED_READ_FILE",
      message: `"${info.path}" is damaged, or is not ${format.title}${cause}.`,
      hint: "Copy or write it again, or leave it out. spark.read.file(path) detects a file's format.",
    });
  };
  const file = await open(byteFileOf(host, info)).catch(fail);
  return {
    schema: file.schema,
    metadata: () => file.metadata().catch(fail),
    async *scan(request) {
      try {
        yield* file.scan(request);
      } catch (error) {
        fail(error);
      }
    },
  };
}

/** A smaller file is decoded sooner than a thread could start. */
const LEAST_THREAD_BYTES = 2 << 20;

function byteFileOf(host: Host, info: FileInfo): ByteFile {
  function checkRange(start: number, end: number): void {
    if (!(start >= 0 && start <= end && end <= info.size)) throw new Error("it points beyond its own end");
  }
  return {
    path: info.path,
    size: info.size,
    async read(start, end) {
      checkRange(start, end);
      return host.read(info, start, end);
    },
    async decodeInThread(task) {
      checkRange(task.start, task.end);
      if (host.readerCount < 2 || info.size < LEAST_THREAD_BYTES) return undefined;
      return ReaderPool.of(host).choose(false).decode(info, task);
    },
  };
}
