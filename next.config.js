import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL(".", import.meta.url));

/** @type {import("next").NextConfig} */
export default {
  output: "standalone",
  outputFileTracingRoot: root,
  // Without these the package would hold a native file, and suit one platform only.
  images: { unoptimized: true },
  outputFileTracingExcludes: { "*": ["node_modules/sharp/**", "node_modules/@img/**"] },
  turbopack: {
    root,
    // Monaco names its own TypeScript worker, a second 7 MB copy of the compiler. The editor starts ours instead.
    rules: { "ts.worker.js": { loaders: ["./bin/build/empty-loader.cjs"], as: "*.js" } },
  },
  // `npm run typecheck` does this, over the whole source.
  typescript: { ignoreBuildErrors: true },
  poweredByHeader: false,
  agentRules: false,
  experimental: { agentUpgrade: false },
  headers: async () => [
    {
      source: "/:path*",
      headers: [
        { key: "X-Content-Type-Options", value: "nosniff" },
        { key: "Referrer-Policy", value: "no-referrer" },
        { key: "X-DNS-Prefetch-Control", value: "off" },
      ],
    },
  ],
};
