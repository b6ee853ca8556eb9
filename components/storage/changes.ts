const CHANNEL = "blimp-changes";

/** A channel does not hear itself. A page that did would read all its files again after each of its own saves. */
let listening: BroadcastChannel | undefined;

/**
 * Tells this address's other tabs that a notebook or its files changed or, without an id, to look at everything again.
 * It is a courtesy: no write depends on it.
 */
export function announceChange(id?: string): void {
  const channel = listening ?? new BroadcastChannel(CHANNEL);
  channel.postMessage(id);
  if (channel !== listening) channel.close();
}

/** Hears other tabs' changes. Without an id, anything may have changed, as when the tab is shown again. */
export function onChange(listener: (id?: string) => void, signal: AbortSignal): void {
  const channel = new BroadcastChannel(CHANNEL);
  listening = channel;
  channel.onmessage = ({ data }) => document.hidden || listener(data);
  document.addEventListener("visibilitychange", () => document.hidden || listener(), { signal });
  signal.addEventListener("abort", () => {
    channel.close();
    if (listening === channel) listening = undefined;
  });
}
