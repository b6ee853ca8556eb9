/** A place in some bytes, in the form that hyparquet's decoders take. */
export type Cursor = { readonly view: DataView; offset: number };

export const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
export const cursorAt = (bytes: Uint8Array): Cursor => ({ view: viewOf(bytes), offset: 0 });

/** The next bytes, which must be there. */
export function takeBytes(cursor: Cursor, length = cursor.view.byteLength - cursor.offset): Uint8Array {
  const { view, offset } = cursor;
  if (!(length >= 0 && offset + length <= view.byteLength)) throw new Error("a page ends early");
  cursor.offset += length;
  return new Uint8Array(view.buffer, view.byteOffset + offset, length);
}

/** Bytes that begin with their length. */
export const takePrefixed = (cursor: Cursor) => takeBytes(cursor, viewOf(takeBytes(cursor, 4)).getUint32(0, true));
