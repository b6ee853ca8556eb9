/** For choices that are good to remember. With storage blocked or full, they last as long as the page. */
export function withStorage<T>(kind: "local" | "session", use: (storage: Storage) => T): T | undefined {
  try {
    return use(kind === "local" ? localStorage : sessionStorage);
  } catch {
    return undefined;
  }
}
