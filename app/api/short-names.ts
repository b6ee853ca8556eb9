/** Each path by its last part. Two servers' access.log keep as few of their folders as tell them apart. */
export function shortNames(paths: readonly string[]): string[] {
  const tailOf = (path: string, parts: number) => path.split(/[\\/]/).filter(Boolean).slice(-parts).join("/");
  return paths.map((path) => {
    const others = paths.filter((other) => other !== path);
    let parts = 1;
    const isShared = () => others.some((other) => tailOf(other, parts) === tailOf(path, parts));
    while (isShared() && tailOf(path, parts) !== tailOf(path, parts + 1)) parts++;
    return tailOf(path, parts);
  });
}
