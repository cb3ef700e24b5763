// Finds libminml and declares the part of minml.h that the package uses.
'use strict';

const koffi = require('koffi');
const { LibraryError } = require('./errors');

const enumeration = (names) =>
  Object.freeze(Object.fromEntries(names.trim().split(/\s+/).map((name, index) => [name, index])));

const Status = enumeration(`OK SYNTAX_ERROR TYPE_ERROR EXCEPTION SUSPENDED OUT_OF_FUEL INTERRUPTED
  OUT_OF_MEMORY TOO_DEEP ESCAPED EXITED MISUSE`);
const Option = enumeration('FUEL MEMORY_LIMIT MEMORY_USED C_STACK TIME_SLICE DIALECT ALLOW');
const Kind = enumeration(`NONE UNIT BOOL INT WORD REAL CHAR STRING BYTES TUPLE RECORD LIST VECTOR
  ARRAY REF OPTION DATATYPE EXCEPTION FUNCTION CONTINUATION OBJECT ABSTRACT VARIABLE`);
const TextField = enumeration('MESSAGE SOURCE_NAME');
const NumberField = enumeration('LINE COLUMN END_LINE END_COLUMN SEVERITY');
const STANDARD_ERROR = 2;

// koffi gives a 64-bit integer as a number if it is safe, and otherwise as a bigint. Handles are
// only ever passed back or tested for 0, so either will do.
const handle = 'uint64_t';
const key = 'uintptr_t'; // a `void *data` that holds a number
const [status, pointer, size, text] = ['int', 'void *', 'size_t', 'const char *'];
const out = (type) => koffi.out(koffi.pointer(type));
const callback = (result, ...parameters) => koffi.pointer(koffi.proto(null, result, parameters));

const HostFunction = callback(status, pointer, key, handle, pointer);
const Finalizer = callback('void', key, key);
const Writer = callback('bool', key, 'int', pointer, size);
const Loader = callback(status, pointer, key, text);

// The result, then the parameters that follow the machine.
const PROTOTYPES = {
  close: ['void'],
  set_option: [status, 'int', 'int64_t'],
  get_option: ['int64_t', 'int'],
  interrupt: ['void'],
  collect: ['void'],
  set_output: [status, Writer, key, Finalizer],
  set_loader: [status, Loader, key, Finalizer],
  supply_source: [status, pointer, size],
  error_status: [status],
  error_message: [text],
  error_exception: [handle],
  exit_code: ['int'],
  diagnostic_count: [size],
  diagnostic_text: [text, size, 'int'],
  diagnostic_number: ['int64_t', size, 'int'],
  backtrace_count: [size],
  backtrace_text: [text, size, 'int'],
  backtrace_number: ['int64_t', size, 'int'],
  parse: [status, text, pointer, size, out(pointer)],
  typecheck: [status, pointer],
  run: [status, pointer, out(handle)],
  program_free: ['void', pointer],
  program_type: [text, pointer],
  lookup: [status, text, out(handle)],
  call: [status, handle, handle, out(handle)],
  resume: [status, handle, handle, out(handle)],
  resume_raise: [status, handle, handle, out(handle)],
  keep: [handle, handle],
  release: ['void', handle],
  open_scope: [handle],
  close_scope: [status, handle],
  make_unit: [handle],
  make_bool: [handle, 'bool'],
  make_int: [handle, 'int64_t'],
  make_integer: [handle, handle, text],
  make_real: [handle, 'double'],
  make_char: [handle, 'int8_t'],
  make_string: [handle, pointer, size],
  make_bytes: [handle, handle, pointer, size],
  make_tuple: [handle, pointer, size],
  make_record: [handle, 'const char **', pointer, size],
  make_list: [handle, pointer, size],
  make_vector: [handle, pointer, size],
  make_array: [handle, handle, pointer, size],
  make_option: [handle, handle],
  make_constructor: [handle, handle, text, handle],
  make_function: [handle, handle, HostFunction, key, Finalizer],
  make_object: [handle, text, key],
  annotate: [handle, handle, handle],
  kind_of: ['int', handle],
  show: [text, handle],
  type_of: [text, handle],
  to_bool: [status, handle, out('bool')],
  to_int: [status, handle, out('int64_t')],
  to_word: [status, handle, out('uint64_t')],
  to_real: [status, handle, out('double')],
  to_char: [status, handle, out('uint8_t')],
  to_string: [status, handle, out(pointer), out(size)],
  to_bytes: [status, handle, out(pointer), out(size)],
  to_constructor: [status, handle, out(text), out(handle)],
  to_object: [status, handle, text, out(key)],
  object_type_name: [text, handle],
  length: [status, handle, out(size)],
  item: [status, handle, size, out(handle)],
  items: [status, handle, size, size, pointer],
  set_item: [status, handle, size, handle],
  label: [text, handle, size],
  same: ['bool', handle, handle],
  parse_type: [status, text, out(handle)],
  get_type: [status, handle, out(handle)],
  type_part_count: [size, handle],
  type_part: [status, handle, size, out(handle)],
  type_constructor_count: [size, handle],
  type_constructor: [status, handle, size, out(text), out(handle)],
  define_value: [status, text, handle],
  define_type: [status, text, Finalizer, key],
  fail: [status, text],
  raise: [status, handle],
};

const USUAL_PLACES = ['libminml.so.1', '/usr/local/lib/libminml.so.1', 'libminml.dylib'];

function declare(loaded) {
  const functions = { open: loaded.func('minml_open', pointer, []) };
  for (const [name, [result, ...parameters]] of Object.entries(PROTOTYPES)) {
    functions[name] = loaded.func(`minml_${name}`, result, [pointer, ...parameters]);
  }
  return functions;
}

function load() {
  const named = process.env.MINML_LIBRARY;
  const places = named ? [named] : USUAL_PLACES;
  const reasons = [];
  for (const place of places) {
    try {
      return declare(koffi.load(place));
    } catch (reason) {
      reasons.push(reason.message);
    }
  }
  throw new LibraryError(`cannot load the MinML library ${places[0]}: ${reasons[0]}. Install it ` +
    'with `make install`, or set MINML_LIBRARY to the path of libminml.so');
}

let functions;

// The library that MINML_LIBRARY names, or else the installed one.
const library = () => (functions ??= load());

const readBytes = (start, length) =>
  (length ? Buffer.from(koffi.decode(start, 'uint8_t', length).buffer) : Buffer.alloc(0));

function toBytes(source) {
  if (typeof source === 'string') return Buffer.from(source);
  if (source instanceof Uint8Array) return source;
  throw new TypeError(`expected a string or a Uint8Array, but got ${typeof source}`);
}

// For a parameter that C reads up to a NUL.
function toName(name) {
  if (typeof name !== 'string' || name.includes('\0')) {
    throw new TypeError('a name or a type must be a string without a NUL');
  }
  return name;
}

module.exports = {
  Status, Option, Kind, TextField, NumberField, STANDARD_ERROR,
  HostFunction, Finalizer, Writer, Loader,
  library, readBytes, toBytes, toName,
};
