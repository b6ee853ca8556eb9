/** A line in the combined format, with `n` in its target and as its size. */
export const requestLine = (n: number) =>
  `192.0.2.${n % 250} - - [05/Mar/2024:10:00:${String(n % 60).padStart(2, "0")} +0000] "GET /${n} HTTP/1.1" 200 ${n} "-" "curl/8.5.0"\n`;

export const requestLines = (from: number, count: number) =>
  Array.from({ length: count }, (_, i) => requestLine(from + i)).join("");
