// All tests of the native package, in one VS Code.
process.env.WHILE_PACKAGE = 'native';
await import('./all.mjs');
