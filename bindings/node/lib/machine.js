// Machines and programs. index.d.ts describes them.
'use strict';

const { Engine } = require('./engine');
const { MinMLError } = require('./errors');
const { forget } = require('./loans');
const { Option, toBytes, toName } = require('./native');
const { connect } = require('./streams');

const Allow = Object.freeze({
  NOTHING: 0, FILES: 1, ENVIRONMENT: 2, PROCESSES: 4, INPUT: 8, ALL: 15,
});

function amount(value) {
  if (Number.isSafeInteger(value) && value >= 0) return value;
  throw new RangeError(`${value} is not a whole number from 0 to 2^53`);
}

// Calls `stage`, and attaches the diagnostics to its failure.
function diagnosed(engine, stage) {
  try {
    return stage();
  } catch (error) {
    if (error instanceof MinMLError && engine.isOpen) error.diagnostics = engine.diagnostics();
    throw error;
  }
}

const free = Symbol('free'); // a method of Program that only this file can call

class Program {
  warnings = [];
  #engine;
  #pointer;
  #type;

  constructor(engine, source, name = '<string>') {
    const [text, label] = [toBytes(source), toName(name)];
    this.#engine = engine;
    this.#pointer = diagnosed(engine, () => engine.get(engine.c.parse, label, text, text.length));
    engine.freeWith(this, engine.c.program_free, this.#pointer);
  }

  check() {
    const engine = this.#engine;
    if (this.#type === undefined) {
      diagnosed(engine, () => engine.do(engine.c.typecheck, this.#pointer));
      this.warnings = engine.diagnostics();
      this.#type = engine.make(engine.c.program_type, this.#pointer);
    }
    return this.#type;
  }

  run() {
    return this.#engine.run(() => this.#start());
  }

  runAsync() {
    return this.#engine.runAsync(() => this.#start());
  }

  #start() {
    this.check();
    return [this.#engine.c.run, this.#pointer];
  }

  [free]() {
    this.#engine.freeNow(this, this.#engine.c.program_free, this.#pointer);
  }
}

class Machine {
  #engine = new Engine();

  constructor({ fuel = Infinity, memoryLimit, allow = Allow.NOTHING, ...streams } = {}) {
    connect(this.#engine, streams);
    this.fuel = fuel;
    this.allow = allow;
    if (memoryLimit !== undefined) this.memoryLimit = memoryLimit;
  }

  get fuel() { return this.#engine.fuel; }
  set fuel(fuel) { this.#engine.setFuel(fuel === Infinity ? fuel : amount(fuel)); }
  get memoryLimit() { return this.#engine.option(Option.MEMORY_LIMIT); }
  set memoryLimit(bytes) { this.#set(Option.MEMORY_LIMIT, bytes); }
  get memoryUsed() { return this.#engine.option(Option.MEMORY_USED); }
  get timeSlice() { return this.#engine.option(Option.TIME_SLICE); }
  set timeSlice(fuel) { this.#set(Option.TIME_SLICE, fuel); }
  get allow() { return this.#engine.option(Option.ALLOW); }
  set allow(permissions) { this.#set(Option.ALLOW, permissions); }

  #set(option, value) {
    this.#engine.do(this.#engine.c.set_option, option, amount(value));
  }

  parse(source, name) {
    return new Program(this.#engine, source, name);
  }

  eval(source, name) {
    return this.#once(source, name, (program) => program.run());
  }

  async evalAsync(source, name) {
    return this.#once(source, name, (program) => program.runAsync());
  }

  // A run that has started no longer needs its program.
  #once(source, name, start) {
    const program = this.parse(source, name);
    try {
      return start(program);
    } finally {
      program[free]();
    }
  }

  lookup(name) {
    const engine = this.#engine;
    return engine.scoped(() => engine.toJS(engine.get(engine.c.lookup, toName(name))));
  }

  define(name, type, value) {
    const engine = this.#engine;
    engine.scoped(() => {
      const wanted = engine.get(engine.c.parse_type, toName(type));
      const handle = engine.make(engine.c.annotate, engine.toML(value, wanted), wanted);
      engine.do(engine.c.define_value, toName(name), handle);
    });
  }

  defineType(name) {
    this.#engine.do(this.#engine.c.define_type, toName(name), forget, 0);
  }

  interrupt() {
    this.#engine.c.interrupt(this.#engine.pointer);
  }

  collect() {
    this.#engine.c.collect(this.#engine.pointer);
  }

  close() {
    this.#engine.close();
  }
}

if (Symbol.dispose) Machine.prototype[Symbol.dispose] = Machine.prototype.close;

module.exports = { Allow, Machine, Program };
