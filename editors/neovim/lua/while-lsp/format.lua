--- Formats a buffer, and says why that was not possible.
local server = require('while-lsp.server')

local M = {}

---@param buffer integer
function M.format(buffer)
  local client = server.client(buffer)
  if not client then
    return
  end
  local parameters = vim.lsp.util.make_formatting_params()
  local answer, failure = client:request_sync('textDocument/formatting', parameters, 5000, buffer)
  if not answer then
    server.complain('the server did not answer: ' .. tostring(failure))
  elseif answer.err then
    server.complain(answer.err.message)
  else
    vim.lsp.util.apply_text_edits(answer.result or {}, buffer, client.offset_encoding)
  end
end

--- Takes the answer to `vim.lsp.buf.format({ async = true })`, which may come from saving.
--- Neovim's own handler would show a refusal as an error with its code, and wait for Enter.
---@param failure lsp.ResponseError?
---@param edits lsp.TextEdit[]?
---@param context lsp.HandlerContext
function M.on_answer(failure, edits, context)
  if failure and failure.code == vim.lsp.protocol.ErrorCodes.RequestFailed then
    vim.api.nvim_echo({ { vim.fn.strcharpart(failure.message, 0, vim.v.echospace) } }, false, {})
  else
    vim.lsp.handlers['textDocument/formatting'](failure, edits, context)
  end
end

return M
