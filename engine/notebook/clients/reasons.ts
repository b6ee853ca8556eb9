// What a verdict rests on, as SQL that gives sentences. They quote paths but never a query, an address or a user's name,
// so a masked share can keep them.

const counted = (count: string, one: string, many = `${one}s`) =>
  `concat(format_number(${count}, 0), if(${count} = 1, ' ${one}', ' ${many}'))`;

const LONGEST_PATH = 60;

const shortened = (path: string) =>
  `if(length(${path}) > ${LONGEST_PATH}, concat(left(${path}, ${LONGEST_PATH}), '…'), ${path})`;

/** A path that is ordinary in itself was a probe by its query, which is not quoted. */
const probed = (path: string) => `concat(${shortened(path)}, if(probe_kind(${path}) IS NULL, ' with a query', ''))`;

const PROBE_KINDS = "array_join(probe_kinds, ', ')";

const WHO = `CASE verdict
  WHEN 'CDN' THEN concat(if(cdn_name(ip_address) IS NULL, 'It has the agent of ', 'An address of '), cdn, ', so its requests are those of many visitors.')
  WHEN 'shared address' THEN CASE
    WHEN greatest(browsers, visitors) >= 3 THEN concat(${counted("greatest(browsers, visitors)", "different browser")}, ' loaded pages from it, so several people share it.')
    WHEN 2 * forwarded > requests THEN 'It forwards the requests of others, so it is a proxy.'
    ELSE 'It carries varied, ordinary traffic, as a proxy does.' END
  WHEN 'server itself' THEN if(own_calls > 0,
    concat('It made ', ${counted("own_calls", "call")}, ' of the kind that a server makes to itself.'),
    'A program on the server’s own machine.')
  WHEN 'health check' THEN concat(nvl(main.bot, 'It'), ' checks that the site is up.')
  WHEN 'administrator' THEN concat('It was given ', ${counted("signed_in_pages", "admin page")}, ', as someone who has signed in is.')
  WHEN 'feed' THEN concat('Its agent is a feed reader’s', nvl(concat(': ', main.bot), ''), '.')
  WHEN 'script' THEN concat('Its agent is a program’s', nvl(concat(': ', main.bot), ''), '.')
  WHEN 'browser' THEN if(assets > 0, 'Its agent is a browser’s, and it loaded assets as one does.',
    'Its agent is a browser’s, though it loaded no assets.')
  WHEN 'unknown' THEN if(agents = 0, 'No user agent is logged for it.', 'Its agent names nothing that Blimp knows.') END`;

const CLAIM = `CASE
  WHEN verdict IN ('CDN', 'shared address') THEN NULL
  WHEN is_genuine THEN if(verdict = 'feed', 'It came from its operator’s known ranges.',
    concat(genuine_name, ', from its operator’s known ranges.'))
  WHEN borrowed_name IS NOT NULL THEN concat('It calls itself ', borrowed_name, ', from outside that crawler’s known ranges.')
  WHEN verdict = 'crawler' THEN concat('It calls itself ', nvl(main.bot, 'a crawler'), ', which its address can neither prove nor disprove.') END`;

const DEEDS = [
  `CASE WHEN is_guessing THEN concat('Tried ', ${counted("passwords", "password")}, ' at ', ${shortened("sign_in_path")},
    if(signed_in_pages > 0, ', and was given admin pages, so it may have got in.', '.')) END`,
  `CASE WHEN is_attacking OR (is_scanning AND probes > 0) THEN concat('Sent ', ${counted("probes", "probe")}, ' (', ${PROBE_KINDS}, ')',
    if(probes = 1, ' to ', ', such as one to '), ${probed("probed_path")},
    if(served_probes > 0, concat('. The site served ', format_number(served_probes, 0), if(served_probes = 1, ', at ', ', as at '),
      ${probed("served_path")}, '.'), '.')) END`,
  `CASE WHEN is_scanning AND (probes = 0 OR greatest(missing_routes, guessed_pages) > probes) THEN concat('Asked for ', ${counted("greatest(missing_routes, guessed_pages)", "page")},
    ' that the site refused or lacks', if(probes > 0, '', concat(', such as ', ${shortened("probed_path")})), '.') END`,
  `CASE WHEN is_flooding THEN concat('Sent up to ', format_number(peak_rate, 0), ' requests a minute, ',
    if(2 * top_requests >= requests AND top_path IS NOT NULL,
      concat('and ', format_number(top_requests, 0), ' in all to ', ${shortened("top_path")}),
      concat('and ', format_number(requests, 0), ' in all')), '.') END`,
  `CASE WHEN abuse IS NULL AND sure_probes > 0 THEN concat('Sent ', ${counted("probes", "probe")}, ' (', ${PROBE_KINDS},
    '), which is too little to judge it by.') END`,
  `CASE WHEN is_regular AND busy_pages >= 500 THEN 'It is busy, but so regular and so well served that it looks like a job.' END`,
];

const OBSTACLE = `CASE obstacle
  WHEN 'name' THEN 'The log has no address for it.'
  WHEN 'operator' THEN concat('Its address is one of those that the crawlers of ', bot_operator(ip_address), ' use.')
  WHEN 'internal' THEN 'Its address is private, so it is a proxy or a machine of your own.' END`;

export const REASONS = `concat_ws(' ', ${[WHO, CLAIM, ...DEEDS, OBSTACLE].join(", ")})`;
