--- Sets up a buffer once the server has attached to it.
local lenses = require('while-lsp.lenses')
local server = require('while-lsp.server')

local M = {}

---@param client_id integer
---@param buffer integer
function M.attach(client_id, buffer)
  local client = vim.lsp.get_client_by_id(client_id)
  if not client or client.name ~= server.NAME then
    return
  end
  -- Neovim takes a lens away when it is run, and puts it back only after a command of the server.
  client.commands['while.run'] = function(command, context)
    local given = command.arguments[2] --[[@as table]]
    require('while-lsp.run').run(context.bufnr, given.input, given)
    lenses.refresh(context.bufnr)
  end
  client.commands['while.show'] = function(command, context)
    require('while-lsp.views').show(context.bufnr, command.arguments[2] --[[@as table]])
    lenses.refresh(context.bufnr)
  end
  client.commands['while.explain'] = function(command, context)
    require('while-lsp.explain').explain(context.bufnr, command.arguments[2] --[[@as table]])
  end
  client.commands['while.slice'] = function(command, context)
    require('while-lsp.slices').show(context.bufnr, command.arguments[2] --[[@as table]])
  end
  client.commands['while.debug'] = function(command, context)
    require('while-lsp.debug').debug(context.bufnr, command.arguments[2] --[[@as table]])
  end

  require('while-lsp.debug').register()
  vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  lenses.enable(buffer)
end

function M.warn_if_missing()
  local _, advice = server.binary()
  if advice then
    vim.notify(advice, vim.log.levels.WARN)
  end
end

return M
