// A small log with one client of each kind that a block list must tell apart.

export const PROBER = "81.2.69.160";
export const PROBER_V6 = "2a01:4f8:c17:b8f::2";
export const PROBING_HOST = "scan7.badhosting.example";
export const READER = "89.160.20.112";
export const GOOGLEBOT = "66.249.66.1";
export const EDGE = "162.158.1.1";

const CHROME =
  "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/131.0.0.0 Safari/537.36";
const CRAWLER = "Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)";
const PROBES = ["/.env", "/.git/config", "/.aws/credentials", "/wp-config.php.bak", "/api/.env", "/.ssh/id_rsa"];

function line(client: string, second: number, request: string, status: number, agent: string, referer = "-"): string {
  const clock = new Date(second * 1000).toISOString().slice(11, 19);
  return `${client} - - [02/Jun/2025:${clock} +0000] "${request} HTTP/1.1" ${status} 512 "${referer}" "${agent}"\n`;
}

const times = (count: number, make: (i: number) => string) => Array.from({ length: count }, (_, i) => make(i));

export const ATTACKED_LOG = [
  ...[PROBER, PROBER_V6, PROBING_HOST].flatMap((client) =>
    PROBES.map((path, i) => line(client, 100 + i, `GET ${path}`, 404, "curl/8.5.0")),
  ),
  // An attacker names itself in what it asks for, so that its address is in the reasons and the steps too.
  line(PROBER, 200, `GET /${PROBER}/.env?from=${PROBER}`, 404, "curl/8.5.0"),
  ...times(436, (i) => line(PROBER, 7200 + i, "POST /login", 401, "curl/8.5.0")),
  line(READER, 300, "GET /pricing", 200, CHROME),
  ...times(23, (i) =>
    line(READER, 301, `GET /img/${i}.png`, i < 2 ? 404 : 200, CHROME, "https://shop.example/pricing"),
  ),
  ...times(30, (i) => line(GOOGLEBOT, 400 + 60 * i, `GET /old/${i}`, 404, CRAWLER)),
  ...times(300, (i) => line(EDGE, 4000 + i, "POST //xmlrpc.php", 200, CHROME)),
  line(EDGE, 4400, "GET /gone", 404, CHROME),
  line("10.0.0.5", 500, "GET /gone", 404, "curl/8.5.0"),
].join("");
