// The language client, changed where the library would show the user something wrong.
import type * as vscode from 'vscode';
import {
  DocumentFormattingRequest,
  type LanguageClientOptions,
  LSPErrorCodes,
  Message,
  type MessageSignature,
  type MessageStrategy,
  type MessageTransports,
  ResponseError,
  ShowMessageNotification,
  type ShowMessageParams,
} from 'vscode-languageclient';

import { LanguageClient } from '#platform';

import { messageOf, withoutLinks } from './notifications';

/** The library and VS Code put the server's messages and errors into notifications, as for a refused rename. */
const removesLinks: MessageStrategy = {
  handleMessage(message, next) {
    if (Message.isResponse(message) && message.error !== undefined) {
      message.error.message = withoutLinks(message.error.message);
    } else if (Message.isNotification(message) && message.method === ShowMessageNotification.method) {
      const parameters = message.params as ShowMessageParams;
      parameters.message = withoutLinks(parameters.message);
    }
    return next(message);
  },
};

export class Client extends LanguageClient {
  constructor(
    server: { command: string; args: string[] } | (() => Promise<MessageTransports>),
    options: LanguageClientOptions,
    private readonly onNotFormatted: (reason: string) => void,
  ) {
    super('while', 'WHILE', server, { ...options, connectionOptions: { messageStrategy: removesLinks } });
  }

  /** The library's own errors quote the server's path. */
  override error(message: string, data?: unknown, showNotification?: boolean | 'force'): void {
    const cause = data === undefined || data === null ? undefined : withoutLinks(messageOf(data));
    super.error(withoutLinks(message), cause, showNotification);
  }

  /** A file that cannot be formatted yet is no failure of the server. */
  override handleFailedRequest<T>(
    type: MessageSignature,
    token: vscode.CancellationToken | undefined,
    error: unknown,
    defaultValue: T,
    showNotification?: boolean,
    throwOnCancel?: boolean,
  ): T {
    if (type.method === DocumentFormattingRequest.method && error instanceof ResponseError && error.code === LSPErrorCodes.RequestFailed) {
      this.onNotFormatted(error.message);
      return defaultValue;
    }
    return super.handleFailedRequest(type, token, error, defaultValue, showNotification, throwOnCancel);
  }
}
