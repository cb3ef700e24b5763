'use strict';

const {
  MinMLError, LibraryError, MLSyntaxError, MLTypeError, MLException, Misuse, Paused, Suspended,
  OutOfFuel, Interrupted, OutOfMemory, TooDeep, Escaped, Exited,
} = require('./lib/errors');
const { Allow, Machine, Program } = require('./lib/machine');
const {
  Constructor, Some, Pause, Value, Continuation, ExceptionValue, Ref, MLArray,
} = require('./lib/values');

// `import` finds the names only if they are spelt out in this form.
module.exports = {
  Allow, Machine, Program,
  Constructor, Some, Pause, Value, Continuation, ExceptionValue, Ref, MLArray,
  MinMLError, LibraryError, MLSyntaxError, MLTypeError, MLException, Misuse, Paused, Suspended,
  OutOfFuel, Interrupted, OutOfMemory, TooDeep, Escaped, Exited,
};
