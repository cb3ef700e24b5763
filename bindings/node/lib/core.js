// The C machine: its handles, its fuel, and its failures as errors.
'use strict';

const errors = require('./errors');
const { lend } = require('./loans');
const { Status, Option, TextField, NumberField, library } = require('./native');

const ERRORS = {
  [Status.SYNTAX_ERROR]: errors.MLSyntaxError,
  [Status.TYPE_ERROR]: errors.MLTypeError,
  [Status.EXCEPTION]: errors.MLException,
  [Status.SUSPENDED]: errors.Suspended,
  [Status.OUT_OF_FUEL]: errors.OutOfFuel,
  [Status.INTERRUPTED]: errors.Interrupted,
  [Status.OUT_OF_MEMORY]: errors.OutOfMemory,
  [Status.TOO_DEEP]: errors.TooDeep,
  [Status.ESCAPED]: errors.Escaped,
  [Status.EXITED]: errors.Exited,
};

// The event loop turns only between C calls, so the machine gets its fuel this much at a time: a
// few milliseconds' worth.
const FUEL_SLICE = 250_000;

// Node runs these from the event loop, so never while a machine is in use.
const forgotten = new FinalizationRegistry(({ link, free, resource }) => {
  if (link.pointer) free(link.pointer, resource);
});
const forgottenMachines = new FinalizationRegistry(closeLink);

function closeLink(link) {
  const { pointer } = link;
  link.pointer = null;
  library().close(pointer);
}

class Core {
  c = library();
  #link = { pointer: this.c.open() }; // outlives this object, for the finalizers
  #loans = new Set();
  #depth = 0;
  #fuelReserve = Infinity; // beyond what the C machine has

  constructor() {
    if (!this.isOpen) throw new errors.OutOfMemory('there is not enough memory to open a machine');
    forgottenMachines.register(this, this.#link);
  }

  get isOpen() {
    return Boolean(this.#link.pointer);
  }

  get pointer() {
    if (!this.isOpen) throw new errors.Misuse('the machine is closed');
    return this.#link.pointer;
  }

  close() {
    if (this.#depth) throw new errors.Misuse('a machine cannot be closed by one of its callbacks');
    closeLink(this.#link);
  }

  // Has `resource` freed once `owner` is unreachable.
  freeWith(owner, free, resource) {
    forgotten.register(owner, { link: this.#link, free, resource }, owner);
  }

  // A script that never returns to the event loop would otherwise pile such resources up.
  freeNow(owner, free, resource) {
    if (forgotten.unregister(owner) && this.isOpen) free(this.pointer, resource);
  }

  lend(thing) {
    return lend(this.#loans, thing);
  }

  // Calls `body`, and releases the handles made meanwhile.
  scoped(body) {
    const scope = this.make(this.c.open_scope);
    this.#depth++;
    try {
      return body();
    } finally {
      this.#depth--;
      this.c.close_scope(this.pointer, scope);
    }
  }

  // Calls a C function that returns a status.
  do(native, ...parameters) {
    const status = native(this.pointer, ...parameters);
    if (status) throw this.error(status);
  }

  // The same, for one whose last parameter takes a result.
  get(native, ...parameters) {
    const result = [null];
    this.do(native, ...parameters, result);
    return result[0];
  }

  // The same, for two results.
  getPair(native, ...parameters) {
    const [first, second] = [[null], [null]];
    this.do(native, ...parameters, first, second);
    return [first[0], second[0]];
  }

  // Calls a C function that returns a handle or a text.
  make(native, ...parameters) {
    const result = native(this.pointer, ...parameters);
    if (result === 0 || result === null) throw this.error(this.c.error_status(this.pointer));
    return result;
  }

  option(option) {
    return Number(this.c.get_option(this.pointer, option));
  }

  get fuel() {
    return this.#fuelReserve + this.option(Option.FUEL);
  }

  // Gives the C machine one slice, and keeps the rest in reserve.
  setFuel(fuel) {
    const given = Math.min(fuel, FUEL_SLICE);
    this.do(this.c.set_option, Option.FUEL, given);
    this.#fuelReserve = fuel - given;
  }

  // The last failure, with its message and backtrace.
  error(status) {
    const { c, pointer } = this;
    const error = new (ERRORS[status] ?? errors.Misuse)(c.error_message(pointer).trimEnd());
    error.backtrace = Array.from({ length: c.backtrace_count(pointer) }, (_, index) => ({
      function: c.backtrace_text(pointer, index, TextField.MESSAGE),
      ...this.#place(c.backtrace_text, c.backtrace_number, index),
    }));
    return error;
  }

  diagnostics() {
    const { c, pointer } = this;
    return Array.from({ length: c.diagnostic_count(pointer) }, (_, index) => ({
      severity: c.diagnostic_number(pointer, index, NumberField.SEVERITY) ? 'warning' : 'error',
      message: c.diagnostic_text(pointer, index, TextField.MESSAGE),
      ...this.#place(c.diagnostic_text, c.diagnostic_number, index),
      endLine: c.diagnostic_number(pointer, index, NumberField.END_LINE),
      endColumn: c.diagnostic_number(pointer, index, NumberField.END_COLUMN),
    }));
  }

  #place(text, number, index) {
    return {
      source: text(this.pointer, index, TextField.SOURCE_NAME),
      line: number(this.pointer, index, NumberField.LINE),
      column: number(this.pointer, index, NumberField.COLUMN),
    };
  }
}

module.exports = { Core };
