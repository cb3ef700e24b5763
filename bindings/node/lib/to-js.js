// ML values to JavaScript values.
'use strict';

const { isUtf8 } = require('node:buffer');
const { OutOfMemory } = require('./errors');
const { lent } = require('./loans');
const { Kind, Option, Status, readBytes } = require('./native');
const values = require('./values');
const { Step, walk } = require('./walk');

// Sharing is lost in a copy, so a small value can have a vast one. The handles on its parts count
// against the machine's memory limit, and its texts are counted here.
class Reader {
  #textSize = 0;

  constructor(engine) {
    this.engine = engine;
    this.c = engine.c;
  }

  // A value, or a step that makes one.
  read(handle) {
    const { engine, c } = this;
    switch (c.kind_of(engine.pointer, handle)) {
      case Kind.UNIT: return undefined;
      case Kind.BOOL: return engine.get(c.to_bool, handle);
      case Kind.INT: return this.integer(handle);
      case Kind.WORD: return engine.get(c.to_word, handle);
      case Kind.REAL: return engine.get(c.to_real, handle);
      case Kind.CHAR: return String.fromCharCode(engine.get(c.to_char, handle));
      case Kind.STRING: return this.string(handle);
      case Kind.BYTES: return this.bytes(c.to_bytes, handle);
      case Kind.TUPLE: case Kind.LIST: case Kind.VECTOR: return new Step(this.items(handle));
      case Kind.RECORD: return new Step(this.record(handle));
      case Kind.OPTION: return new Step(this.option(handle));
      case Kind.DATATYPE: return new Step(this.constructed(handle));
      case Kind.EXCEPTION: return new Step(this.exception(handle));
      case Kind.ARRAY: return new values.MLArray(engine, handle);
      case Kind.REF: return new values.Ref(engine, handle);
      case Kind.FUNCTION: return values.makeFunction(engine, handle);
      case Kind.CONTINUATION: return new values.Continuation(engine, handle);
      case Kind.OBJECT:
        return lent(engine.get(c.to_object, handle, engine.make(c.object_type_name, handle)));
      default: return new values.Value(engine, handle);
    }
  }

  integer(handle) {
    const number = [0];
    if (this.c.to_int(this.engine.pointer, handle, number) === Status.OK) return number[0];
    return BigInt(this.engine.make(this.c.show, handle).replace('~', '-'));
  }

  bytes(native, handle) {
    const [start, length] = this.engine.getPair(native, handle);
    this.#textSize += length;
    if (this.#textSize > this.engine.option(Option.MEMORY_LIMIT)) {
      throw new OutOfMemory('a copy of this value would be larger than the memory limit');
    }
    return readBytes(start, length);
  }

  string(handle) {
    const bytes = this.bytes(this.c.to_string, handle);
    return isUtf8(bytes) ? bytes.toString() : bytes;
  }

  *items(handle) {
    const handles = new BigUint64Array(this.engine.get(this.c.length, handle));
    this.engine.do(this.c.items, handle, 0, handles.length, handles);
    const items = [];
    for (const item of handles) items.push(yield this.read(item));
    return items;
  }

  *record(handle) {
    const label = (index) => this.engine.make(this.c.label, handle, index);
    const items = yield* this.items(handle);
    return Object.fromEntries(items.map((item, index) => [label(index), item]));
  }

  *option(handle) {
    const items = yield* this.items(handle);
    if (items.length === 0) return null;
    const [item] = items;
    const readsAsNone = item === null || item === undefined || item instanceof values.Some;
    return readsAsNone ? new values.Some(item) : item;
  }

  *constructed(handle) {
    const [name, argument] = this.engine.getPair(this.c.to_constructor, handle);
    return new values.Constructor(name, argument ? yield this.read(argument) : undefined);
  }

  *exception(handle) {
    const parts = yield* this.constructed(handle);
    return Object.assign(new values.ExceptionValue(this.engine, handle), parts);
  }
}

const toJS = (engine, handle) => walk(new Reader(engine).read(handle));

module.exports = { toJS };
