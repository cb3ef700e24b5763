// JavaScript values to ML values, guided by the ML type that is wanted.
'use strict';

const { MLTypeError } = require('./errors');
const { Kind, toBytes, toName } = require('./native');
const { Constructor, MLArray, Some, Tuple, kept } = require('./values');
const { Step, walk } = require('./walk');

// An ML type, read from the machine only as far as a value leads. Any type has handle 0.
class Type {
  #text;
  #parts;
  #labels;
  #constructors;

  constructor(engine, handle) {
    this.engine = engine;
    this.kind = handle ? engine.c.kind_of(engine.pointer, handle) : Kind.VARIABLE;
    this.handle = this.kind === Kind.VARIABLE ? 0 : handle;
  }

  get text() {
    return (this.#text ??= this.handle ? this.#make(this.engine.c.type_of) : "'a");
  }

  get parts() {
    const { engine, handle } = this;
    return (this.#parts ??= this.#each(engine.c.type_part_count,
      (index) => new Type(engine, engine.get(engine.c.type_part, handle, index))));
  }

  get labels() {
    return (this.#labels ??= this.parts.map((_, index) => this.#make(this.engine.c.label, index)));
  }

  // From each constructor's name to the type of its argument, or null.
  get constructors() {
    const { engine, handle } = this;
    return (this.#constructors ??= new Map(this.#each(engine.c.type_constructor_count, (index) => {
      const [name, argument] = engine.getPair(engine.c.type_constructor, handle, index);
      return [name, argument ? new Type(engine, argument) : null];
    })));
  }

  part(index) {
    return this.handle ? this.parts[index] : this;
  }

  require(condition, value) {
    if (condition) return;
    const what = value === null ? 'null' : value?.constructor?.name ?? typeof value;
    throw new MLTypeError(`this JavaScript ${what} does not fit the ML type ${this.text}`);
  }

  #make(native, ...parameters) {
    return this.engine.make(native, this.handle, ...parameters);
  }

  #each(count, read) {
    const length = count(this.engine.pointer, this.handle);
    return Array.from({ length }, (_, index) => read(index));
  }
}

const isObject = (value) => typeof value === 'object' && value !== null;
const isIterable = (value) => isObject(value) && Symbol.iterator in value;
const isUnit = (value) => value === undefined || (value instanceof Tuple && value.length === 0);
const isChar = (value) => typeof value === 'string' && value.length === 1 && value <= '\xff';

// What a value becomes where any ML type would do.
function naturalKind(value) {
  if (isUnit(value)) return Kind.UNIT;
  if (typeof value === 'boolean') return Kind.BOOL;
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return Kind.INT;
  if (typeof value === 'number') return Kind.REAL;
  if (typeof value === 'string') return Kind.STRING;
  if (typeof value === 'function') {
    throw new MLTypeError('a JavaScript function needs a known ML type: use annotate');
  }
  if (value === null || value instanceof Some) return Kind.OPTION;
  if (value instanceof Uint8Array) return Kind.BYTES;
  if (value instanceof Tuple) return Kind.TUPLE;
  if (value instanceof Constructor) return Kind.DATATYPE;
  if (value instanceof Error) return Kind.EXCEPTION;
  return isIterable(value) ? Kind.LIST : Kind.RECORD;
}

function needsConverting(value, kind) {
  if (kind === Kind.OPTION) return true;
  return value instanceof MLArray && (kind === Kind.LIST || kind === Kind.VECTOR);
}

class Maker {
  #enclosing = new Set(); // the containers being converted

  constructor(engine) {
    this.engine = engine;
    this.c = engine.c;
  }

  // A handle, or a step that makes one.
  make(value, wanted) {
    const { engine, c } = this;
    const own = kept.get(value);
    if (own && !needsConverting(value, wanted.kind)) return own.handleIn(engine);
    switch (wanted.handle ? wanted.kind : naturalKind(value)) {
      case Kind.UNIT:
        wanted.require(isUnit(value) || value === null, value);
        return engine.make(c.make_unit);
      case Kind.BOOL:
        wanted.require(typeof value === 'boolean', value);
        return engine.make(c.make_bool, value);
      case Kind.INT: case Kind.WORD: return this.integer(value, wanted);
      case Kind.REAL:
        wanted.require(typeof value === 'number', value);
        return engine.make(c.make_real, value);
      case Kind.CHAR:
        wanted.require(isChar(value), value);
        return engine.make(c.make_char, value.charCodeAt(0));
      case Kind.STRING: return this.string(value, wanted);
      case Kind.BYTES:
        wanted.require(value instanceof Uint8Array, value);
        return engine.make(c.make_bytes, wanted.handle, value, value.length);
      case Kind.TUPLE: return new Step(this.tuple(value, wanted));
      case Kind.RECORD: return new Step(this.record(value, wanted));
      case Kind.LIST: case Kind.VECTOR: case Kind.ARRAY:
        return new Step(this.sequence(value, wanted));
      case Kind.OPTION: return new Step(this.option(value, wanted));
      case Kind.DATATYPE: return new Step(this.constructed(value, wanted));
      case Kind.EXCEPTION:
        if (value instanceof Error) return engine.exceptionToML(value);
        return new Step(this.constructed(value, wanted));
      case Kind.FUNCTION:
        wanted.require(typeof value === 'function', value);
        return engine.hostFunction(value, wanted.handle, ...wanted.parts);
      case Kind.OBJECT: return this.hostObject(value, wanted);
      default: return wanted.require(false, value);
    }
  }

  // A number past 2^53 may already have been rounded, so such integers must be bigints.
  integer(value, wanted) {
    wanted.require(typeof value === 'bigint' || Number.isSafeInteger(value), value);
    if (wanted.handle && wanted.text !== 'int') {
      return this.engine.make(this.c.make_integer, wanted.handle, String(value));
    }
    if (typeof value === 'bigint' && BigInt.asIntN(63, value) !== value) {
      throw new MLTypeError('this number does not fit the 63 bits of the ML type int');
    }
    return this.engine.make(this.c.make_int, value);
  }

  string(value, wanted) {
    wanted.require(typeof value === 'string' || value instanceof Uint8Array, value);
    const bytes = toBytes(value);
    return this.engine.make(this.c.make_string, bytes, bytes.length);
  }

  hostObject(value, wanted) {
    const { engine, c } = this;
    const name = engine.make(c.object_type_name, wanted.handle);
    return engine.make(c.make_object, name, engine.lend(value));
  }

  // Converts the `items` of `container`, and gives C's array of their handles and its length.
  *inside(container, items, typeAt) {
    if (this.#enclosing.has(container)) throw new MLTypeError('this value contains itself');
    this.#enclosing.add(container);
    const handles = [];
    for (const item of items) handles.push(BigInt(yield this.make(item, typeAt(handles.length))));
    this.#enclosing.delete(container);
    return [BigUint64Array.from(handles), handles.length];
  }

  *tuple(value, wanted) {
    const fits = Array.isArray(value) && (!wanted.handle || value.length === wanted.parts.length);
    wanted.require(fits, value);
    const items = yield* this.inside(value, value, (index) => wanted.part(index));
    return this.engine.make(this.c.make_tuple, ...items);
  }

  *record(value, wanted) {
    wanted.require(isObject(value), value);
    const labels = wanted.handle ? wanted.labels : Object.keys(value).map(toName);
    const missing = labels.find((label) => !(label in value));
    if (missing) throw new MLTypeError(`this object lacks the field ${missing} of ${wanted.text}`);
    const fields = labels.map((label) => value[label]);
    const items = yield* this.inside(value, fields, (index) => wanted.part(index));
    return this.engine.make(this.c.make_record, labels, ...items);
  }

  *sequence(value, wanted) {
    const { engine, c } = this;
    wanted.require(isIterable(value), value);
    const itemType = wanted.part(0);
    const items = yield* this.inside(value, value, () => itemType);
    if (wanted.kind === Kind.ARRAY) return engine.make(c.make_array, itemType.handle, ...items);
    return engine.make(wanted.kind === Kind.VECTOR ? c.make_vector : c.make_list, ...items);
  }

  *option(value, wanted) {
    if (value === null || value === undefined) return this.engine.make(this.c.make_option, 0);
    const item = yield this.make(value instanceof Some ? value.value : value, wanted.part(0));
    return this.engine.make(this.c.make_option, item);
  }

  *constructed(value, wanted) {
    wanted.require(value instanceof Constructor, value);
    let type = wanted.kind === Kind.DATATYPE ? wanted.constructors.get(value.name) : null;
    if (value.argument !== undefined) type ??= new Type(this.engine, 0);
    const [[argument = 0]] = yield* this.inside(value, type ? [value.argument] : [], () => type);
    return this.engine.make(this.c.make_constructor, wanted.handle, toName(value.name), argument);
  }
}

// A `type` of 0 stands for any type.
const toML = (engine, value, type) => walk(new Maker(engine).make(value, new Type(engine, type)));

module.exports = { toML };
