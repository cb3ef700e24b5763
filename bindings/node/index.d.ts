/** What scripts may reach outside their machine. Combine them with `|`. */
export const Allow: Readonly<{
  NOTHING: 0; FILES: 1; ENVIRONMENT: 2; PROCESSES: 4; INPUT: 8; ALL: 15;
}>;

export interface MachineOptions {
  fuel?: number;
  memoryLimit?: number;
  allow?: number;
  /** Take what scripts print; by default `process.stdout` and `process.stderr`. */
  stdout?: { write(bytes: Uint8Array): unknown };
  stderr?: { write(bytes: Uint8Array): unknown };
  /** Gives the source for `use "path"`. */
  loader?: (path: string) => Source;
}

export type Source = string | Uint8Array;

/** An ML machine, sandboxed unless `allow` says otherwise. */
export class Machine {
  constructor(options?: MachineOptions);
  /** How much more work scripts may do; `Infinity` is no limit. */
  fuel: number;
  memoryLimit: number;
  readonly memoryUsed: number;
  timeSlice: number;
  allow: number;

  /** Parses, checks and runs `source`. A `name` that ends in .sml chooses plain Standard ML. */
  eval<T = any>(source: Source, name?: string): T;
  /** The same, but it awaits host functions' promises and lets the event loop turn. */
  evalAsync<T = any>(source: Source, name?: string): Promise<T>;
  parse(source: Source, name?: string): Program;
  /** The value that a name such as "Game.update" has now. */
  lookup<T = any>(name: string): T;
  /** Binds `name` to a function, or any other value, at an ML type. */
  define(name: string, type: string, value: ((...parameters: any[]) => unknown) | {} | null): void;
  /** Defines an abstract type whose values are JavaScript's, passed as they are. */
  defineType(name: string): void;
  /** Pauses the run in progress, or else the next one. */
  interrupt(): void;
  /** Frees what is unreachable now. */
  collect(): void;
  /** Frees the machine. Using it or its values afterwards throws `Misuse`. */
  close(): void;
}

export class Program {
  private constructor();
  /** Filled in by `check`. */
  readonly warnings: readonly Diagnostic[];
  /** Checks the program, runs none of it, and returns its type. */
  check(): string;
  /** Runs the program, as often as wanted, checking it first if need be. */
  run<T = any>(): T;
  runAsync<T = any>(): Promise<T>;
}

/** A value of a datatype. */
export class Constructor<T = any> {
  constructor(name: string, argument?: T);
  name: string;
  argument: T;
}

/** `SOME value`, where the bare value would read as NONE: `new Some(null)` is `SOME NONE`. */
export class Some<T = any> {
  constructor(value: T);
  value: T;
}

/** A host function returns this to pause the run. `Suspended.request` carries `request`. */
export class Pause {
  constructor(request?: unknown);
  request: unknown;
}

/** An ML value that stays in its machine. It can be passed back wherever its type fits. */
export class Value {
  protected constructor();
  readonly type: string;
  /** The same value at an instance of its type, as `(value : type)` is in ML. */
  annotate<T = any>(type: string): T;
  /** The value as ML would write it. */
  toString(): string;
}

/** Several arguments make a tuple, and none make (). */
export interface MLFunction<Parameters extends unknown[] = any[], Result = any> {
  (...parameters: Parameters): Result;
  callAsync(...parameters: Parameters): Promise<Result>;
  readonly type: string;
  annotate<T = MLFunction>(type: string): T;
}

/** A paused run, or any other continuation. It can be resumed any number of times. */
export class Continuation extends Value {
  resume<T = any>(value?: unknown): T;
  resumeAsync<T = any>(value?: unknown): Promise<T>;
  resumeRaise<T = any>(exception: unknown): T;
}

export class ExceptionValue extends Value {
  readonly name: string;
  readonly argument: any;
}

/** Shared with the script. */
export class Ref<T = any> extends Value {
  value: T;
}

/** Shared with the script. */
export class MLArray<T = any> extends Value implements Iterable<T> {
  readonly length: number;
  get(index: number): T;
  set(index: number, item: T): void;
  [Symbol.iterator](): Iterator<T>;
}

/** Lines and columns count from 1, and are 0 where there is no place. */
export interface Place {
  source: string;
  line: number;
  column: number;
}

export interface Diagnostic extends Place {
  severity: 'error' | 'warning';
  message: string;
  endLine: number;
  endColumn: number;
}

export interface Frame extends Place {
  /** Empty at top level. */
  function: string;
}

/** The base of every failure. Its message is the full report, ready to print. */
export class MinMLError extends Error {
  diagnostics: readonly Diagnostic[];
  /** The calls that were pending, innermost first. */
  backtrace: readonly Frame[];
}

export class LibraryError extends MinMLError {}
export class MLSyntaxError extends MinMLError {}
/** A program did not check, or a value does not fit the ML type that it needs. */
export class MLTypeError extends MinMLError {}
/** A value was used with another machine, or after its own had closed. */
export class Misuse extends MinMLError {}

/** An ML exception was not handled. */
export class MLException extends MinMLError {
  exception: ExceptionValue;
}

/** The run stopped, and can go on any number of times. */
export class Paused extends MinMLError {
  /** Null if it stopped beneath a host function. */
  continuation: Continuation | null;
  resume<T = any>(value?: unknown): T;
}

export class Suspended extends Paused {
  request: any;
}
export class OutOfFuel extends Paused {}
export class Interrupted extends Paused {}
export class OutOfMemory extends MinMLError {}
export class TooDeep extends MinMLError {}

/** A throw left this call. `value` is the result of the run that it ended, if any. */
export class Escaped extends MinMLError {
  value: any;
}

/** The script called OS.Process.exit. */
export class Exited extends MinMLError {
  code: number;
}
