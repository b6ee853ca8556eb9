import { type ComponentType, createContext, type ReactNode } from "react";

/**
 * A link to this address in a paragraph's Markdown is the switch that counts clients by their forwarded address. Its
 * title names the column that holds that address.
 */
export const FORWARDED_LINK = "#forwarded";

export type SwitchProps = Readonly<{ header: string; children: ReactNode }>;

/** Absent where there is no code to change, as in a report: the link is then left out. */
export const ForwardedControl = createContext<ComponentType<SwitchProps> | undefined>(undefined);
