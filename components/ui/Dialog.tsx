"use client";

import { X } from "lucide-react";
import { Dialog as Radix } from "radix-ui";
import { type ReactNode, useRef } from "react";
import { IconButton } from "./Button";
import { classes } from "./classes";
import styles from "./Dialog.module.css";

type Props = {
  title: string;
  description?: string;
  wide?: boolean;
  /** Fills the window, and lays its children out in a column. */
  full?: boolean;
  open?: boolean;
  onClose(): void;
  children: ReactNode;
};

/** In a part marked `data-takes-escape`, Escape closes that part, and the dialog stays. */
function leaveEscape(event: KeyboardEvent) {
  if (event.target instanceof Element && event.target.closest("[data-takes-escape]")) event.preventDefault();
}

/** A modal dialog, open for as long as it is rendered. Closing it puts the focus back where it was. */
export function Dialog({ title, description, wide, full, open = true, onClose, children }: Props) {
  const opener = useRef<Element | null>(null);
  const body = useRef<HTMLDivElement>(null);

  function takeFocus(event: Event) {
    opener.current = document.activeElement;
    const field = body.current?.querySelector<HTMLElement>("[data-autofocus]");
    if (!field) return;
    event.preventDefault();
    field.focus();
  }

  function returnFocus(event: Event) {
    event.preventDefault();
    // What was chosen in the dialog may have moved the focus on purpose.
    if (document.activeElement === document.body && opener.current instanceof HTMLElement) {
      opener.current.focus({ preventScroll: true });
    }
  }

  return (
    <Radix.Root open={open} onOpenChange={(next) => next || onClose()}>
      <Radix.Portal>
        <Radix.Overlay className={styles.scrim} />
        <Radix.Content
          className={classes(styles.dialog, wide && styles.wide, full && styles.full)}
          onOpenAutoFocus={takeFocus}
          onCloseAutoFocus={returnFocus}
          onEscapeKeyDown={leaveEscape}
          {...(description ? {} : { "aria-describedby": undefined })}
        >
          <div className={styles.header}>
            <div>
              <Radix.Title className={styles.title}>{title}</Radix.Title>
              {description && <Radix.Description className={styles.description}>{description}</Radix.Description>}
            </div>
            <Radix.Close asChild>
              <IconButton icon={X} label="Close" size="small" />
            </Radix.Close>
          </div>
          <div ref={body} className={styles.body}>
            {children}
          </div>
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
