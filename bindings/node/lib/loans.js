// Lends JavaScript objects to C, which knows each only by a key.
//
// koffi has few callback slots and never collects them, so all machines share one callback of each
// kind. A loan is held by its machine alone, so that a forgotten machine can be collected.
'use strict';

const koffi = require('koffi');
const { Finalizer } = require('./native');

const loans = new Map();
let lastKey = 0;

function lend(holder, thing) {
  const loan = { holder, thing };
  holder.add(loan);
  loans.set(++lastKey, new WeakRef(loan));
  return lastKey;
}

const lent = (key) => loans.get(key).deref().thing;

// The finalizer for a key, whether that was given as `data` or as a host object's pointer.
const forget = koffi.register((data, pointer) => {
  const loan = loans.get(pointer || data)?.deref();
  loan?.holder.delete(loan);
  loans.delete(pointer || data);
}, Finalizer);

module.exports = { lend, lent, forget };
