// What a script prints, and where `use` finds its sources.
'use strict';

const koffi = require('koffi');
const { forget, lent } = require('./loans');
const { Loader, STANDARD_ERROR, Writer, library, readBytes, toBytes } = require('./native');

const writer = koffi.register((key, stream, start, length) => {
  try {
    const { stdout = process.stdout, stderr = process.stderr } = lent(key);
    if (length) (stream === STANDARD_ERROR ? stderr : stdout).write(readBytes(start, length));
    return true;
  } catch {
    return false; // the script sees IO.Io
  }
}, Writer);

const loader = koffi.register((machine, key, path) => {
  try {
    const source = toBytes(lent(key)(path));
    return library().supply_source(machine, source, source.length);
  } catch (error) {
    return library().fail(machine, String(error));
  }
}, Loader);

function connect(engine, { stdout, stderr, loader: find }) {
  engine.do(engine.c.set_output, writer, engine.lend({ stdout, stderr }), forget);
  if (find) engine.do(engine.c.set_loader, loader, engine.lend(find), forget);
}

module.exports = { connect };
