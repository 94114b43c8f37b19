--- Sets up a buffer once the server has attached to it.
local server = require('while-lsp.server')

local M = {}

--- Neovim drops a refresh while another is under way, so an answer that is already outdated starts the next.
---@param buffer integer
local function keep_lenses_fresh(buffer)
  local asked_at
  local function refresh()
    if vim.api.nvim_buf_is_valid(buffer) then
      vim.lsp.codelens.refresh({ bufnr = buffer })
    end
  end
  local group = vim.api.nvim_create_augroup('while-lsp.lenses.' .. buffer, {})
  vim.api.nvim_create_autocmd({ 'TextChanged', 'InsertLeave' }, { group = group, buffer = buffer, callback = refresh })
  vim.api.nvim_create_autocmd('LspRequest', {
    group = group,
    buffer = buffer,
    callback = function(event)
      local request, now = event.data.request, vim.b[buffer].changedtick
      if request.method == 'textDocument/codeLens' and request.type == 'pending' then
        asked_at = now
      elseif request.method == 'textDocument/codeLens' and asked_at ~= now then
        vim.defer_fn(refresh, 10)
      end
    end,
  })
  refresh()
end

---@param client_id integer
---@param buffer integer
function M.attach(client_id, buffer)
  local client = vim.lsp.get_client_by_id(client_id)
  if not client or client.name ~= server.NAME then
    return
  end
  -- Neovim takes a lens away when it is run, and puts it back only after a command of the server.
  client.commands['while.run'] = function(_, context)
    require('while-lsp.run').run(context.bufnr)
    vim.lsp.codelens.refresh({ bufnr = context.bufnr })
  end
  client.commands['while.show'] = function(command, context)
    require('while-lsp.views').show(context.bufnr, command.arguments[2] --[[@as table]])
    vim.lsp.codelens.refresh({ bufnr = context.bufnr })
  end
  client.commands['while.explain'] = function(command, context)
    require('while-lsp.explain').explain(context.bufnr, command.arguments[2] --[[@as table]])
  end

  vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  keep_lenses_fresh(buffer)
end

function M.warn_if_missing()
  local _, advice = server.binary()
  if advice then
    vim.notify(advice, vim.log.levels.WARN)
  end
end

return M
