import type { LucideIcon } from "lucide-react";
import type { ComponentProps, MouseEvent } from "react";
import styles from "./Button.module.css";
import { classes } from "./classes";

type Look = { variant?: "default" | "primary" | "ghost"; size?: "small" | "medium" | "large" };

type Props = ComponentProps<"button"> &
  Look & {
    icon?: LucideIcon;
    /** For a button that makes something: a double click counts as one. */
    once?: boolean;
  };

/** The browser numbers the clicks of a double click from 1, and gives 0 to one that comes from the keyboard. */
export const isRepeatClick = ({ detail }: MouseEvent) => detail > 1;

export function Button(props: Props) {
  const { variant = "default", size = "medium", icon: Icon, once, className, children, onClick, ...rest } = props;
  // Preventing the default also keeps a form from being sent again.
  const press: typeof onClick = (event) => (once && isRepeatClick(event) ? event.preventDefault() : onClick?.(event));
  return (
    <button
      type="button"
      className={classes(styles.button, styles[variant], styles[size], className)}
      onClick={press}
      {...rest}
    >
      {Icon && <Icon aria-hidden />}
      {children}
    </button>
  );
}

/** A button that shows only an icon. `label` is its name and its tooltip. */
export function IconButton(props: Props & { label: string }) {
  const { label, className, ...rest } = props;
  return (
    <Button variant="ghost" aria-label={label} title={label} className={classes(styles.square, className)} {...rest} />
  );
}
