// Peers and forwarded headers with the answers of `client_ip`, which the Spark backend is also held to.

type Text = string | null;

export const FORWARDED_CASES: readonly (readonly [behaviour: string, peer: Text, header: Text, client: Text])[] = [
  ["steps back from a private peer", "10.0.0.1", "203.0.113.9", "203.0.113.9"],
  ["steps back through a CDN and a proxy", "127.0.0.1", "203.0.113.9, 162.158.0.1, 10.0.0.2", "203.0.113.9"],
  ["passes over a forged entry", "162.158.0.1", "1.1.1.1, 10.0.0.9, 203.0.113.9", "203.0.113.9"],
  ["does not believe a direct client", "203.0.113.9", "1.1.1.1", "203.0.113.9"],
  ["takes the first of hops that are all internal", "10.0.0.1", "192.168.1.5, 10.0.0.2", "192.168.1.5"],
  ["does not step over junk", "10.0.0.1", "1.1.1.1, unknown, 10.0.0.2", "10.0.0.2"],
  ["keeps the peer if the last hop is junk", "10.0.0.1", "1.1.1.1, unknown", "10.0.0.1"],
  ["drops a port", "10.0.0.1", "203.0.113.9:51234", "203.0.113.9"],
  ["drops brackets, and spells IPv6 one way", "::1", "[2001:DB8:0::7]:443", "2001:db8::7"],
  ["reads mapped addresses", "::ffff:10.0.0.1", "::ffff:203.0.113.9", "203.0.113.9"],
  ["reads IIS's plus", "10.0.0.1", "1.1.1.1,+203.0.113.9,+10.0.0.2", "203.0.113.9"],
  ["keeps the peer for a dash", "10.0.0.1", "-", "10.0.0.1"],
  ["keeps the peer for an empty header", "10.0.0.1", "", "10.0.0.1"],
  ["keeps the peer where no header is logged", "10.0.0.1", null, "10.0.0.1"],
  ["keeps a host name", "host.example.com", "203.0.113.9", "host.example.com"],
  ["starts at the last entry where no peer is logged", null, "1.1.1.1, 203.0.113.9", "203.0.113.9"],
  ["trusts a Unix socket", "unix:", "203.0.113.9", "203.0.113.9"],
  ["is null with neither", null, "-", null],
];

/** What a client may write in the header. */
export const HOPS = ["1.1.1.1", "10.0.0.9", "unknown", "162.158.0.7", "[::1]:80", "", "a b", "999.1.1.1"];
