/** A crawler gives its own name after `compatible`, among the words that every browser has. */
export const agentName = (agent: string) => /compatible; (?!MSIE)([^;)]+)/.exec(agent)?.[1] ?? agent;

export const looksLikeBrowser = (agent: string) =>
  agentName(agent).startsWith("Mozilla/") && !/bot|crawl|spider|headless/i.test(agent);
