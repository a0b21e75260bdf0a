/** By a message's name: its fields and their types, as a `.msg` file has them. */
export type Messages = Record<string, Record<string, string>>;

/** Plain CDR, little-endian. */
const ENCAPSULATION = [0, 1, 0, 0];

/**
 * A ROS 2 message of strings, 32-bit integers, doubles and sequences. Foxglove's serializer is not used because it
 * cuts short a string that is not ASCII.
 */
export function toCdr(messages: Messages, type: string, message: object): Uint8Array {
  const bytes: number[] = [];
  const view = new DataView(new ArrayBuffer(8));
  const put = (size: number): void => {
    while (bytes.length % size !== 0) bytes.push(0);
    for (let i = 0; i < size; i++) bytes.push(view.getUint8(i));
  };
  const write = (own: string, value: unknown): void => {
    if (own.endsWith('[]')) {
      write('uint32', (value as unknown[]).length);
      for (const item of value as unknown[]) write(own.slice(0, -2), item);
    } else if (own === 'string') {
      const text = new TextEncoder().encode(`${value as string}\0`);
      write('uint32', text.length);
      for (const byte of text) bytes.push(byte);
    } else if (own === 'float64') {
      view.setFloat64(0, value as number, true);
      put(8);
    } else if (own === 'int32' || own === 'uint32') {
      view.setUint32(0, value as number, true);
      put(4);
    } else {
      for (const [field, inner] of Object.entries(messages[own]))
        write(inner, (value as Record<string, unknown>)[field]);
    }
  };
  write(type, message);
  return Uint8Array.from([...ENCAPSULATION, ...bytes]);
}
