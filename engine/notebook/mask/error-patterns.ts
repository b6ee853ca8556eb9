// An error's pattern has lost its paths, addresses and quotations, but an application may have written a name into it
// as a bare word. So only the words that servers themselves use are shared.

import { REMOVED } from "./urls";

const WORDS = new Set(
  `a abort aborted accept access acme address after again alert alive all allocate allow allowed already alternate an and
  any apache appear application apr argument array as assertion at attempt auth authentication authorization
  authority autoindex available backend bad balancer basic be because been before begin being big bind block body bool
  boundary broken bucket buffer buffered busy but by byte ca cache call can cannot caught certificate cgi cgid change
  channel character check child chunk chunked cipher class client close closed code command compile complete conf config
  configuration configure configured conflicting connect connection consider constant contain content context continue
  core could create critical current cycle daemon data database debian declare default defined delay delaying denied deny
  deprecated descriptor device did digest directive directory directoryindex disable disabled dispatch dispatching disk
  division dns do document documentroot does domain down due dump duplicate during empty enable enabled encoding end
  engine enough entity environment eof epoll error establish event exceed exceeded exception excess exec execute execution
  exhausted exist exit exited expect expected expired extension fail failed failure false fastcgi fatal fault fcgi fcgid
  field file filename filesystem filter finish float for forbidden foreach fork format found fpm from full fully function
  gateway generate generated get given globally got graceful gracefully handle handler handshake handshaking has have head
  header host hostname htaccess http httpd https id idle ignore ignored illegal implemented in include incomplete
  incorrect increase index info init input int intended internal internally invalid io is it its keep keepalive key kill
  large left length level library limit limitinternalrecursion line link list listen listener live load loaded local lock
  log loglevel long loop lost low make malformed many match matching max maxclients maximum maxrequestworkers may member
  memory message method minspareservers mismatch missing mod mode modsecurity module more must mutex name necessary need
  negotiation network new nginx no non none normal not notice null number object ocsp of offset old on once one only open
  openssl operand operation option or os out output overflow packet page parameter parent parse pass password path peer
  permission permitted phase php pid pipe please pool port possible post premature prematurely primary probable process
  property protocol provided proxy put qualified query queue raise raising range reached read received record recursion
  recv redirect redirection refused reliably determine remote reopen reopening request require required reset resolve
  resolver resource respond response restart result resume resuming retry return rewrite route routine rule run running
  scgi scheme scoreboard script search second security seem segmentation send sendfile sent serve server servername
  service session set setting share shared should shut shutdown shutting sigchld sighup signal sigquit sigterm sigusr1
  sigwinch size slow small sni so socket space spawn specified sql sqlstate ssl stack stapling start startservers stat
  state status stderr stop stream string subrequest such support supported suppress symbolic syntax system target tcp
  temporarily temporary terminate than that the this thread thrown time timed timeout tls to token too trace transfer
  tried true try trying type typeerror ubuntu unable unavailable uncaught undefined unexpected unix unknown unreachable
  unsupported until up upstream uri url use user using uwsgi valid value variable verify version via wait want warning was
  when which while will with within without worker write writev writing wrong wsgi you zero zone`.split(/\s+/),
);

/** A blank, one of Apache's codes, the number of a system's error, or else a word. */
const TOKEN =
  /(<(?:address|id|n|name|path|request|text|url|user)>|\bAH\d{5}\b|(?<=\()\d{1,6}(?=[:)]))|[\p{L}\p{M}\p{N}]+/gu;

function isServersWord(word: string): boolean {
  const lower = word.toLowerCase();
  return [/$/, /s$/, /d$/, /(?:es|ed|ing)$/].some((ending) => WORDS.has(lower.replace(ending, "")));
}

export function maskErrorPattern(pattern: string): string {
  const masked = pattern.replace(TOKEN, (token, kept) => (kept || isServersWord(token) ? token : REMOVED));
  return masked.replace(new RegExp(`${REMOVED}(?:[ _.-]${REMOVED})+`, "g"), REMOVED);
}
