// An extension for the tests. It runs their functions with VS Code's API, which tells when a step is finished, as the page does not.
const { connect } = require('node:net');
const { createInterface } = require('node:readline');

const vscode = require('vscode');

exports.activate = () => {
  const socket = connect(process.env.WHILE_DRIVER_SOCKET);
  createInterface({ input: socket }).on('line', async line => {
    const { id, source, values } = JSON.parse(line);
    try {
      const result = await eval(source)(vscode, ...values);
      socket.write(`${JSON.stringify({ id, result })}\n`);
    } catch (error) {
      socket.write(`${JSON.stringify({ id, error: String(error) })}\n`);
    }
  });
};
