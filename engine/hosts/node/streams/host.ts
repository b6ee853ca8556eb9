import { mkdir, readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { BlimpError } from "../../../core/plan/errors";
import type { CheckpointStore, Feed, FeedRequest, StreamHost } from "../../../kernel/streaming/source";
import { replaceFile } from "../replace-file";
import { FileFeed } from "./file";
import { SocketFeed } from "./socket";

const CHECKPOINT_FILE = "checkpoint.json";

/** `locate` gives the place on the disk of a path that the code names. */
export async function openFeed({ source, position, limit }: FeedRequest, locate: (path: string) => string) {
  if (source.kind === "file") return FileFeed.open(source.path, locate(source.path), position, limit);
  if (source.kind === "socket") return new SocketFeed(source, limit);
  const { KafkaFeed } = await import("./kafka");
  return new KafkaFeed(source, position, limit) as Feed;
}

export function nodeStreams(cwd = process.cwd(), aliases: ReadonlyMap<string, string> = new Map()): StreamHost {
  const locate = (path: string) => resolve(cwd, aliases.get(path) ?? path);
  return { open: (request) => openFeed(request, locate), checkpoints: diskCheckpoints(locate) };
}

function diskCheckpoints(locate: (path: string) => string): CheckpointStore {
  const failure = (folder: string, done: string, { message }: Error) =>
    new BlimpError({
      code: "CHECKPOINT_FAILED",
      message: `The checkpoint in "${folder}" cannot be ${done} (${message}).`,
    });
  return {
    load: (folder) =>
      readFile(join(locate(folder), CHECKPOINT_FILE), "utf8").catch((error) => {
        if (error.code === "ENOENT") return undefined;
        throw failure(folder, "read", error);
      }),
    save: (folder, text) => saveIn(locate(folder), text).catch((e) => Promise.reject(failure(folder, "saved", e))),
  };
}

async function saveIn(folder: string, text: string): Promise<void> {
  const path = join(folder, CHECKPOINT_FILE);
  await mkdir(folder, { recursive: true });
  await replaceFile(path, `${path}.new`, text);
}
