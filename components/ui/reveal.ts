/** A ref for what opens in answer to a click: it scrolls the page as little as it takes for the element to be seen. */
export const reveal = (element: HTMLElement | null) => void element?.scrollIntoView({ block: "nearest" });
