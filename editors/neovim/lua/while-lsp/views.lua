--- The table, the equations, a trace, a proof or a derivation, in a split that follows edits.
local server = require('while-lsp.server')
local split = require('while-lsp.split')

local M = {}

---@param view { text: string, dot?: string }
---@return string
local function text_of(view)
  return view.dot and (view.text .. '\n\n' .. view.dot) or view.text
end

---@param buffer integer
---@param options table The options of the server's `while.show` command.
function M.show(buffer, options)
  local group = vim.api.nvim_create_augroup('while-lsp.view', {})
  options.width = split.width('view')
  server.execute(buffer, 'while.show', options, function(view)
    split.show('view', text_of(view))
  end)

  ---@param text string
  local function update(text)
    if split.visible('view') then
      split.show('view', text)
    end
  end
  ---@return boolean? is_finished
  local function refresh()
    if not split.visible('view') or not vim.api.nvim_buf_is_loaded(buffer) then
      return true
    end
    options.width = split.width('view')
    server.execute(buffer, 'while.show', options, function(view)
      update(text_of(view))
    end, update)
  end
  vim.api.nvim_create_autocmd({ 'TextChanged', 'TextChangedI' }, { group = group, buffer = buffer, callback = refresh })
  vim.api.nvim_create_autocmd('User', { group = group, pattern = 'WhileChanged', callback = refresh })
  vim.api.nvim_create_autocmd('VimResized', { group = group, callback = refresh })
end

return M
