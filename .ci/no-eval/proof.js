// Runs inside each suite, before it.
require('node:assert').throws(() => new Function(''), { name: 'EvalError' });
