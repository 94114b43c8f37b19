// The debug adapter, driven by the client that VS Code's makers test theirs with.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import path from 'node:path';
import { test } from 'node:test';

import { DebugClient } from '@vscode/debugadapter-testsupport';

import { root, serverPath } from '../../../test/browser.mjs';

test('a breakpoint is hit, and a step is taken back', async () => {
  const adapter = spawn(serverPath, ['debug']);
  const client = new DebugClient('', '', 'while');
  client.defaultTimeout = 60_000;
  client.connect(adapter.stdout, adapter.stdin);
  try {
    const program = path.join(root, 'examples/tour.while');
    await client.hitBreakpoint({ program, input: '3' }, { path: program, line: 9 });
    await Promise.all([client.nextRequest({ threadId: 1 }), client.assertStoppedLocation('step', { line: 10 })]);
    assert.equal((await client.evaluateRequest({ expression: 'sum * 10' })).body.result, '60');
    await Promise.all([client.stepBackRequest({ threadId: 1 }), client.assertStoppedLocation('step', { line: 9 })]);
  } finally {
    adapter.kill();
  }
});
