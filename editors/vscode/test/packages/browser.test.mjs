// The universal package in the browser's own extension host, in one VS Code.
process.env.WHILE_PACKAGE = 'browser';
await import('../course.test.mjs');
await import('../learning.test.mjs');
