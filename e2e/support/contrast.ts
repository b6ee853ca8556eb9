import type { Locator } from "@playwright/test";

/**
 * The controls in these elements that are too faint as they are now drawn, opacity included. WCAG asks 4.5:1 of text and
 * 3:1 of icons. Axe does not judge icons, and passes over what is wholly transparent.
 */
export const faintControls = (toolbars: Locator, except = ":disabled"): Promise<string[]> =>
  toolbars.locator(`button:enabled:visible:not(${except})`).evaluateAll((buttons) => {
    type Color = number[];
    const mix = (below: Color, above: Color, share: number) => below.map((part, i) => part + (above[i] - part) * share);
    function paint(below: Color, css: string): Color {
      const parts = (css.match(/[\d.]+/g) ?? []).map(Number);
      return mix(below, parts, parts[3] ?? 1);
    }
    /** The colour of a pixel, painted from the outermost element inwards, with `ink` last. */
    function pixel([outer, ...inner]: Element[], below: Color, ink: string): Color {
      if (!outer) return paint(below, ink);
      const { backgroundColor, opacity } = getComputedStyle(outer);
      return mix(below, pixel(inner, paint(below, backgroundColor), ink), Number(opacity));
    }
    function luminance(color: Color): number {
      const [r, g, b] = color.map((part) => (part <= 10 ? part / 3294.6 : ((part / 255 + 0.055) / 1.055) ** 2.4));
      return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
    }
    function contrast(element: Element): number {
      const layers: Element[] = [];
      for (let each: Element | null = element; each; each = each.parentElement) layers.unshift(each);
      const inks = [getComputedStyle(element).color, "rgba(0, 0, 0, 0)"];
      const [ink, ground] = inks.map((each) => luminance(pixel(layers, [255, 255, 255], each)));
      return Math.max(ink / ground, ground / ink);
    }
    if (buttons.length === 0) return ["There are no controls."];
    return buttons.flatMap((button) => {
      const isFaint =
        [...button.querySelectorAll("svg")].some((icon) => contrast(icon) < 3) ||
        (button.textContent?.trim() && contrast(button) < 4.5);
      return isFaint ? [button.ariaLabel ?? String(button.textContent)] : [];
    });
  });
