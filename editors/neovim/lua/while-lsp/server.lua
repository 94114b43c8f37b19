--- Talks to the server.
local M = {
  NAME = 'while_lsp',
  --- Whether the last `:While` had a `!`.
  reveals = false,
}

--- The binary that the configuration names, or what to do because it is missing.
---@return string? path
---@return string? advice
function M.binary()
  local command = vim.lsp.config[M.NAME].cmd
  if type(command) ~= 'table' then
    return nil, nil
  elseif vim.fn.executable(command[1]) == 1 then
    return vim.fn.exepath(command[1]), nil
  end
  local advice = 'The server `%s` was not found. Install it with `cargo install --path .` in its source folder, '
    .. 'or see :help while-lsp-server.'
  return nil, advice:format(command[1])
end

---@param message string
function M.complain(message)
  vim.notify('while-lsp: ' .. message, vim.log.levels.ERROR)
end

---@param buffer integer
---@return vim.lsp.Client?
function M.client(buffer)
  local client = vim.lsp.get_clients({ name = M.NAME, bufnr = buffer })[1]
  if not client then
    M.complain('no server is attached to this buffer; see :checkhealth while-lsp')
  end
  return client
end

--- Runs one of the server's commands on a buffer. An error is shown to the user.
---@param buffer integer
---@param command string
---@param options table
---@param on_result fun(result: table)
---@param on_error? fun(message: string) For a caller that asks again after each edit.
function M.execute(buffer, command, options, on_result, on_error)
  local client = M.client(buffer)
  if not client then
    return
  end
  if options.reveal == nil then
    options.reveal = M.reveals
  end
  local parameters = { command = command, arguments = { vim.uri_from_bufnr(buffer), options } }
  client:request('workspace/executeCommand', parameters, function(failure, result)
    if not failure then
      on_result(result)
    elseif not on_error then
      local is_withheld = vim.startswith(failure.message, 'This would give away')
      M.complain(failure.message .. (is_withheld and ' `:While!` shows it anyway.' or ''))
    elseif failure.code ~= vim.lsp.protocol.ErrorCodes.ContentModified then
      on_error(failure.message)
    end
  end, buffer)
end

--- Asks one of the server's own requests for a list, and waits for it.
---@param method string
---@param parameters table
---@return table[] list
---@return string? refusal
function M.list(method, parameters)
  local client = vim.lsp.get_clients({ name = M.NAME })[1]
  ---@diagnostic disable-next-line: param-type-mismatch
  local answer = client and client:request_sync(method, parameters, 1000)
  return answer and answer.result or {}, answer and answer.err and answer.err.message
end

--- Those of the current buffer.
---@return string[]
function M.analyses()
  return vim.tbl_map(function(analysis)
    return analysis.name
  end, (M.list('while/analyses', { uri = vim.uri_from_bufnr(0) })))
end

--- Changes settings of the running server, and of any that starts later.
---@param settings table
function M.configure(settings)
  vim.lsp.config(M.NAME, { settings = { ['while'] = settings } })
  for _, client in ipairs(vim.lsp.get_clients({ name = M.NAME })) do
    client.settings = vim.tbl_deep_extend('force', client.settings, { ['while'] = settings })
    client:notify('workspace/didChangeConfiguration', { settings = client.settings })
  end
end

return M
