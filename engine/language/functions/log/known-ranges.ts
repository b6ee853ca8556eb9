// The networks of CDNs and of crawlers' operators, as they publish them.

import { PRIVATE_NETWORKS } from "./address";
import type { NamedRanges } from "./ranges";

const list = (text: string) => text.trim().split(/\s+/);

/** From cloudflare.com/ips and api.fastly.com/public-ip-list. */
export const CDN_RANGES: readonly NamedRanges[] = [
  {
    name: "Cloudflare",
    networks: list(`103.21.244.0/22 103.22.200.0/22 103.31.4.0/22 104.16.0.0/13 104.24.0.0/14 108.162.192.0/18
      131.0.72.0/22 141.101.64.0/18 162.158.0.0/15 172.64.0.0/13 173.245.48.0/20 188.114.96.0/20 190.93.240.0/20
      197.234.240.0/22 198.41.128.0/17 2400:cb00::/32 2405:8100::/32 2405:b500::/32 2606:4700::/32 2803:f800::/32
      2a06:98c0::/29 2c0f:f248::/32`),
  },
  {
    name: "Fastly",
    networks: list(`23.235.32.0/20 43.249.72.0/22 103.244.50.0/24 103.245.222.0/23 103.245.224.0/24 104.156.80.0/20
      140.248.64.0/18 140.248.128.0/17 146.75.0.0/17 151.101.0.0/16 157.52.64.0/18 167.82.0.0/17 167.82.128.0/20
      167.82.160.0/20 167.82.224.0/20 172.111.64.0/18 185.31.16.0/22 199.27.72.0/21 199.232.0.0/16 2a04:4e40::/32
      2a04:4e42::/32`),
  },
];

/**
 * No request from the internet has one of these addresses, so it is that of a neighbour or a proxy. Besides the private
 * ones, they are those of carriers' NAT, of one link, of no host, and of multicast and beyond.
 */
export const INTERNAL_RANGES: NamedRanges = {
  name: "internal",
  networks: [
    ...PRIVATE_NETWORKS,
    ...list("100.64.0.0/10 169.254.0.0/16 0.0.0.0/8 224.0.0.0/3 fe80::/10 ::/128 ff00::/8"),
  ],
};

export type Operator = NamedRanges &
  Readonly<{
    /** Matches the `bot_name` of each of its crawlers. */
    crawlers: RegExp;
    /**
     * Matches those that come from nowhere else. Operators that rent addresses change them often, so another address
     * proves nothing against their crawlers.
     */
    confined?: RegExp;
    /** Matches the file names of the lists of ranges that it publishes, which the user can add. */
    lists?: RegExp;
  }>;

/** Where an operator owns a whole block, the block stands here, since its crawlers move about within it. */
export const OPERATORS: readonly Operator[] = [
  {
    name: "Google",
    lists: /google|(common|special)-crawlers|user-triggered/i,
    crawlers: /Google|^FeedBurner|^Mediapartners/,
    confined: /^(Googlebot|GoogleOther|AdsBot-Google|APIs-Google|Storebot-Google|Mediapartners)/,
    networks: list(`64.233.160.0/19 66.102.0.0/20 66.249.64.0/19 72.14.192.0/18 74.125.0.0/16 108.177.0.0/17
      142.250.0.0/15 192.178.0.0/15 209.85.128.0/17 216.239.32.0/19 2001:4860::/32 34.22.85.0/27 34.64.82.64/28
      34.65.242.112/28 34.80.50.80/28 34.88.194.0/28 34.89.10.80/28 34.89.198.80/28 34.96.162.48/28 34.100.182.96/28
      34.101.50.144/28 34.118.66.0/28 34.118.254.0/28 34.126.178.96/28 34.146.150.144/28 34.147.110.144/28
      34.151.74.144/28 34.152.50.64/28 34.154.114.144/28 34.155.98.32/28 34.165.18.176/28 34.175.160.64/28
      34.176.130.16/28 35.247.243.240/28`),
  },
  {
    name: "Bing",
    lists: /bing/i,
    crawlers: /^(bingbot|msnbot|BingPreview|adidxbot|MicrosoftPreview)/i,
    confined: /^(bingbot|msnbot)/i,
    networks: list(`13.66.139.0/24 13.66.144.0/24 13.67.10.16/28 13.69.66.240/28 13.71.172.224/28 20.15.133.160/27
      20.36.108.32/28 20.43.120.16/28 20.74.197.0/28 20.79.107.240/28 20.125.163.80/28 40.77.128.0/17 40.79.131.208/28
      40.79.186.176/28 51.105.67.0/28 52.167.144.0/24 52.231.148.0/28 65.54.0.0/15 131.253.16.0/20 131.253.32.0/20
      139.217.52.0/28 157.55.0.0/16 157.56.0.0/16 191.233.204.224/28 199.30.16.0/20 207.46.0.0/16`),
  },
  { name: "Apple", lists: /apple/i, crawlers: /^Applebot/, confined: /^Applebot/, networks: ["17.0.0.0/8"] },
  {
    name: "Yandex",
    crawlers: /^yandex/i,
    confined: /^Yandex(Bot|Images)$/,
    networks: list(`5.45.192.0/18 5.255.192.0/18 37.9.64.0/18 37.140.128.0/18 77.88.0.0/18 84.252.160.0/19
      87.250.224.0/19 90.156.176.0/20 92.255.112.0/20 93.158.128.0/18 95.108.128.0/17 100.43.64.0/19 141.8.128.0/18
      178.154.128.0/17 185.32.187.0/24 199.21.96.0/22 199.36.240.0/22 213.180.192.0/19 2a02:6b8::/29`),
  },
  {
    // Phones that preview a link borrow the name of Meta's crawler, so it is not confined.
    name: "Meta",
    crawlers: /^(facebook|Facebot|meta-)/i,
    networks: list(`31.13.24.0/21 31.13.64.0/18 57.141.0.0/16 66.220.144.0/20 69.63.176.0/20 69.171.224.0/19
      129.134.0.0/16 157.240.0.0/16 173.252.64.0/18 2a03:2880::/32`),
  },
  {
    name: "Baidu",
    crawlers: /^Baidu/,
    networks: list("116.179.32.0/24 116.179.37.0/24 123.125.71.0/24 180.76.5.0/24 180.76.15.0/24 220.181.108.0/24"),
  },
  {
    name: "OpenAI",
    lists: /openai|gpt|^(search|ads)bot/i,
    crawlers: /^(GPTBot|OAI-SearchBot|ChatGPT-User)/,
    networks: list(`4.227.36.0/25 20.171.206.0/23 52.230.152.0/24 74.7.227.0/24 74.7.241.0/24 74.7.242.0/23
      104.210.140.128/28 132.196.86.0/24 172.182.202.0/24 172.182.204.0/24 172.182.207.0/24`),
  },
  {
    name: "Anthropic",
    lists: /anthropic|claude/i,
    crawlers: /^(claude|anthropic)/i,
    networks: list("160.79.104.0/21 216.73.216.0/22"),
  },
  { name: "Semrush", crawlers: /^semrush/i, networks: list("85.208.96.0/22 185.191.171.0/24") },
  { name: "Perplexity", lists: /perplexity/i, crawlers: /^Perplexity/i, networks: [] },
  { name: "DuckDuckGo", lists: /duck/i, crawlers: /^Duck(Duck|Assist)/i, networks: [] },
  { name: "Common Crawl", lists: /ccbot|common.?crawl\b/i, crawlers: /^CCBot/, networks: [] },
  { name: "Mistral", lists: /mistral/i, crawlers: /^Mistral/i, networks: [] },
];
