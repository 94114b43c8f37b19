// All tests of the universal package, in one VS Code.
process.env.WHILE_PACKAGE = 'universal';
await import('./all.mjs');
