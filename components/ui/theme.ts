"use client";

import { useSyncExternalStore } from "react";
import { isPrinting, onPrintingChange } from "./printing";
import { THEME_KEY } from "./theme-script";

export type Theme = "light" | "dark";

/** Paper is always light. */
export const currentTheme = (): Theme =>
  document.documentElement.dataset.theme === "dark" && !isPrinting() ? "dark" : "light";

export function onThemeChange(listener: () => void): () => void {
  const observer = new MutationObserver(listener);
  observer.observe(document.documentElement, { attributeFilter: ["data-theme"] });
  const stop = onPrintingChange(listener);
  return () => {
    observer.disconnect();
    stop();
  };
}

export const useTheme = (): Theme => useSyncExternalStore(onThemeChange, currentTheme, () => "light");

/** Switching back to the system's theme forgets the choice, so the page follows the system again. */
export function toggleTheme(): void {
  const theme = currentTheme() === "dark" ? "light" : "dark";
  document.documentElement.dataset.theme = theme;
  try {
    if (matchMedia(`(prefers-color-scheme: ${theme})`).matches) localStorage.removeItem(THEME_KEY);
    else localStorage.setItem(THEME_KEY, theme);
  } catch {
    // With storage blocked, the choice lasts as long as the page.
  }
}
