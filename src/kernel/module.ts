import { Bytes } from './bytes';

/** The opcodes in use. Arithmetic is on f64 unless the name says i32. */
// prettier-ignore
export const OPCODE = {
  block: 0x02, loop: 0x03, if: 0x04, else: 0x05, end: 0x0b, br: 0x0c, brIf: 0x0d, call: 0x10, select: 0x1b,
  get: 0x20, set: 0x21, tee: 0x22, load: 0x2b, store: 0x39, i32Const: 0x41, const: 0x44,
  i32LeS: 0x4c, eq: 0x61, gt: 0x64, le: 0x65, ge: 0x66,
  i32Add: 0x6a, i32Sub: 0x6b, i32Shl: 0x74, i32ShrU: 0x76,
  abs: 0x99, neg: 0x9a, sqrt: 0x9f, add: 0xa0, sub: 0xa1, mul: 0xa2, div: 0xa3, min: 0xa4, max: 0xa5,
  floor: 0x9c, fromI32: 0xb7,
} as const;

/** i32.trunc_sat_f64_s, which takes NaN to 0. */
export const TRUNCATE = [0xfc, 0x02];
/** The base-2 logarithm of a double's size. */
export const ALIGNMENT = 3;

const F64 = 0x7c;
const I32 = 0x7f;
const V128 = 0x7b;
const NO_RESULT = 0x40;
const FUNCTION_TYPE = 0x60;
const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { type: 1, import: 2, function: 3, export: 7, code: 10 };
const KIND = { function: 0, memory: 2 };

const TYPE = { kernel: 0, unary: 1, binary: 2, locate: 3, call: 4 };
const SIGNATURES = [
  [0, 0],
  [1, F64, 1, F64],
  [2, F64, F64, 1, F64],
  [3, F64, I32, I32, 1, F64],
  [1, I32, 0],
];

/** Imported from `Math` itself, which engines call without passing through JavaScript. */
// prettier-ignore
const IMPORTED = [
  'exp', 'log', 'sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'sinh', 'cosh', 'tanh', 'pow', 'atan2',
] as const;

/** Those of `Math`, then `call`, which runs a call site. */
const IMPORT_COUNT = IMPORTED.length + 1;

/** The index of each function that kernels may call. */
export const CALLEE = Object.fromEntries(
  [...IMPORTED, 'call', 'locate'].map((name, i) => [name, i]),
) as Record<(typeof IMPORTED)[number] | 'call' | 'locate', number>;

/** locate(x, address, high): the binary search of `locate` in symbolic/evaluate. */
function locateBody(): Bytes {
  const [x, address, high, low, middle] = [0, 1, 2, 3, 4];
  const { get, set, i32Const, end } = OPCODE;
  // prettier-ignore
  return new Bytes().append([
    1, 2, I32,
    OPCODE.block, NO_RESULT, OPCODE.loop, NO_RESULT,
    get, high, get, low, OPCODE.i32Sub, i32Const, 1, OPCODE.i32LeS, OPCODE.brIf, 1,
    get, x,
    get, low, get, high, OPCODE.i32Add, i32Const, 1, OPCODE.i32ShrU, OPCODE.tee, middle,
    i32Const, ALIGNMENT, OPCODE.i32Shl, get, address, OPCODE.i32Add, OPCODE.load, ALIGNMENT, 0,
    OPCODE.ge, OPCODE.if, NO_RESULT, get, middle, set, low, OPCODE.else, get, middle, set, high, end,
    OPCODE.br, 0, end, end,
    get, low, OPCODE.fromI32, end,
  ]);
}

/** Collects functions that return nothing into a module that imports its memory. */
export class ModuleWriter {
  private readonly bodies = new Bytes().sized(locateBody());
  private readonly types = new Bytes().byte(TYPE.locate);
  private readonly exports = new Bytes();
  private readonly locals = new Bytes();
  private exportCount = 0;

  /** Returns the function's index. Its locals are doubles; or they are vectors, and it takes an integer. */
  define(code: Bytes, localCount: number, isVector = false): number {
    this.locals.length = 0;
    this.locals
      .byte(1)
      .unsigned(localCount)
      .byte(isVector ? V128 : F64);
    this.bodies.unsigned(this.locals.length + code.length + 1);
    this.bodies.append(this.locals.contents()).append(code.contents()).byte(OPCODE.end);
    this.types.byte(isVector ? TYPE.call : TYPE.kernel);
    return IMPORT_COUNT + this.types.length - 1;
  }

  export(name: string, index: number): void {
    this.exports.name(name).byte(KIND.function).unsigned(index);
    this.exportCount++;
  }

  finish(): Uint8Array<ArrayBuffer> {
    const module = new Bytes().append(HEADER);
    const section = (id: number, count: number, entries: ArrayLike<number>): void => {
      module.byte(id).sized(new Bytes().unsigned(count).append(entries));
    };
    const imports = new Bytes().name('kernel').name('memory').append([KIND.memory, 0, 0]);
    for (const name of IMPORTED) {
      const type = Math[name].length === 1 ? TYPE.unary : TYPE.binary;
      imports.name('Math').name(name).append([KIND.function, type]);
    }
    imports.name('kernel').name('call').append([KIND.function, TYPE.call]);
    const signatures = SIGNATURES.flatMap((signature) => [FUNCTION_TYPE, ...signature]);
    section(SECTION.type, SIGNATURES.length, signatures);
    section(SECTION.import, IMPORT_COUNT + 1, imports.contents());
    section(SECTION.function, this.types.length, this.types.contents());
    section(SECTION.export, this.exportCount, this.exports.contents());
    section(SECTION.code, this.types.length, this.bodies.contents());
    return module.contents().slice();
  }
}

export function instantiate(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  call: (site: number) => void,
): WebAssembly.Exports {
  const functions = Object.fromEntries(IMPORTED.map((name) => [name, Math[name]]));
  return new WebAssembly.Instance(module, { kernel: { memory, call }, Math: functions }).exports;
}
