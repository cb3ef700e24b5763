// The JavaScript forms of those ML values that have no built-in counterpart.
'use strict';

const { inspect } = require('node:util');
const { Misuse } = require('./errors');
const { toName } = require('./native');

class Constructor {
  constructor(name, argument) {
    this.name = name;
    this.argument = argument;
  }
}

class Some {
  constructor(value) {
    this.value = value;
  }
}

class Pause {
  constructor(request) {
    this.request = request;
  }
}

// The arguments of a call, which are a tuple even where an array would be a list.
class Tuple extends Array {}

// A handle that lasts as long as this object does.
class Kept {
  constructor(engine, handle) {
    this.engine = engine;
    this.handle = engine.make(engine.c.keep, handle);
    engine.freeWith(this, engine.c.release, this.handle);
  }

  release() {
    this.engine.freeNow(this, this.engine.c.release, this.handle);
  }

  handleIn(engine) {
    if (engine !== this.engine) throw new Misuse('the value belongs to another machine');
    return this.handle;
  }

  // Calls a C function on the value, which returns a text.
  text(native) {
    return this.engine.make(native, this.handle);
  }

  // A handle on a part of its type.
  part(index) {
    const { engine } = this;
    return engine.get(engine.c.type_part, engine.get(engine.c.get_type, this.handle), index);
  }

  // These say how to start a run, for Engine.run.
  calling(argument) {
    return this.#applying(this.engine.c.call, argument);
  }

  giving(value) {
    return this.#applying(this.engine.c.resume, value);
  }

  raising(error) {
    return () => [this.engine.c.resume_raise, this.handle, this.engine.exceptionToML(error)];
  }

  #applying(native, argument) {
    return () => [native, this.handle, this.engine.toML(argument, this.part(0))];
  }

  item(index) {
    const { engine } = this;
    return engine.scoped(() => engine.toJS(engine.get(engine.c.item, this.handle, index)));
  }

  setItem(index, item) {
    const { engine } = this;
    engine.scoped(() => {
      engine.do(engine.c.set_item, this.handle, index, engine.toML(item, this.part(0)));
    });
  }
}

// From each Value and each ML function to its Kept.
const kept = new WeakMap();

class Value {
  constructor(engine, handle) {
    kept.set(this, new Kept(engine, handle));
  }

  get type() {
    const own = kept.get(this);
    return own.text(own.engine.c.type_of);
  }

  annotate(type) {
    const { engine, handle } = kept.get(this);
    return engine.scoped(() => {
      const instance = engine.get(engine.c.parse_type, toName(type));
      return engine.toJS(engine.make(engine.c.annotate, handle, instance));
    });
  }

  toString() {
    const own = kept.get(this);
    return own.text(own.engine.c.show);
  }

  [inspect.custom]() {
    return kept.get(this).engine.isOpen ? `[ML ${this} : ${this.type}]` : '[ML, machine closed]';
  }
}

// ML functions are real functions, so that call, apply and bind work, with Value's methods too.
const functionPrototype = Object.create(Function.prototype, {
  ...Object.getOwnPropertyDescriptors(Value.prototype),
  constructor: { value: Function },
});

function makeFunction(engine, handle) {
  const own = new Kept(engine, handle);
  const start = (items) => own.calling(items.length === 1 ? items[0] : Tuple.from(items));
  const call = (...items) => engine.run(start(items));
  call.callAsync = (...items) => engine.runAsync(start(items));
  kept.set(call, own);
  return Object.setPrototypeOf(call, functionPrototype);
}

class Continuation extends Value {
  resume(value) {
    const own = kept.get(this);
    return own.engine.run(own.giving(value));
  }

  resumeAsync(value) {
    const own = kept.get(this);
    return own.engine.runAsync(own.giving(value));
  }

  resumeRaise(exception) {
    const own = kept.get(this);
    return own.engine.run(own.raising(exception));
  }
}

class ExceptionValue extends Value {}

class Ref extends Value {
  get value() {
    return kept.get(this).item(0);
  }

  set value(item) {
    kept.get(this).setItem(0, item);
  }
}

class MLArray extends Value {
  get length() {
    const { engine, handle } = kept.get(this);
    return engine.get(engine.c.length, handle);
  }

  get(index) {
    return kept.get(this).item(this.#checked(index));
  }

  set(index, item) {
    kept.get(this).setItem(this.#checked(index), item);
  }

  *[Symbol.iterator]() {
    for (let index = 0, { length } = this; index < length; index++) yield this.get(index);
  }

  #checked(index) {
    if (Number.isInteger(index) && index >= 0 && index < this.length) return index;
    throw new RangeError(`array index ${index} is out of range`);
  }
}

module.exports = {
  Constructor, Some, Pause, Tuple, Kept, kept, Value, makeFunction, Continuation, ExceptionValue,
  Ref, MLArray,
};
