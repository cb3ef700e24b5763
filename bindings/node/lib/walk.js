// Recursion on the heap, so that a value of any depth can be converted.
//
// A step wraps a generator, which yields either another step, to have it run and get back its
// result, or anything else, to get that back as it is.
'use strict';

class Step {
  constructor(generator) {
    this.generator = generator;
  }
}

function walk(outcome) {
  const pending = [];
  for (;;) {
    if (outcome instanceof Step) {
      pending.push(outcome.generator);
      outcome = undefined;
    }
    if (pending.length === 0) return outcome;
    const { value, done } = pending.at(-1).next(outcome);
    if (done) pending.pop();
    outcome = value;
  }
}

module.exports = { Step, walk };
